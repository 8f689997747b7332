import type { KernelInstance } from "../compute/instance.ts";
import type { KernelCall, Task } from "../compute/pool.ts";
import { KERNEL_TASK } from "../compute/pool.ts";
import type { Address } from "../compute/span.ts";
import type { Options } from "../options.ts";
import type { LocalData, LocalModel } from "../rbf/local-model.ts";
import { createLocalModel } from "../rbf/local-model.ts";

/** A local fit other than the built-in one. */
export interface ModelChoice extends Pick<Options, "method" | "kernel"> {
  shape: number | null;
}

/** A level of subdomains, as any thread can reach it. */
export interface Subdomains {
  fitting: Address<"Fitting">;
  size: number;
  balls: Address<"Vectors">;
  tolerance: number;
}

export interface ModelFit extends Subdomains {
  choice: ModelChoice;
  /** The models, `stride` doubles apart. */
  store: Address<"Doubles">;
  stride: number;
  /** For each subdomain: the doubles that its model takes, its centres, and 1 if it had to be regularised. */
  outcomes: Address<"Integers">;
}

const models = new WeakMap<KernelInstance, { key: string; model: LocalModel }>();

/** Makes this thread's kernels evaluate subdomains with the chosen model. */
export function installModel(instance: KernelInstance, choice: ModelChoice): LocalModel {
  const key = `${choice.method} ${choice.kernel} ${choice.shape}`;
  let known = models.get(instance);
  if (known?.key !== key) {
    known = { key, model: createLocalModel(choice.method, choice.kernel, choice.shape) };
    models.set(instance, known);
  }
  const { model } = known;
  const doubles = new Float64Array(instance.memory.buffer);
  const floats = new Float32Array(instance.memory.buffer);
  const slope = new Float64Array(3);
  instance.evaluateModel = (address, x, y, z, gradient) => {
    const value = model.evaluate(doubles, address / 8, x, y, z, slope);
    for (let axis = 0; axis < 3; axis++) floats[gradient / 4 + axis] = slope[axis];
    return value;
  };
  return model;
}

/** A copy of what one subdomain's fit is given. */
export function localData({ kernels, memory }: KernelInstance, subdomains: Subdomains, ball: number): LocalData {
  const count = subdomains.size;
  const total = kernels.loadBall(subdomains.fitting, ball);
  const sites = new Float32Array(memory.buffer, kernels.loadedSites() >>> 0, 4 * total);
  const siteNormals = new Float32Array(memory.buffer, kernels.loadedNormals() >>> 0, 4 * count);
  const [points, normals] = [new Float32Array(3 * count), new Float32Array(3 * count)];
  for (let index = 0; index < 3 * count; index++) {
    const at = index + Math.floor(index / 3);
    points[index] = sites[at];
    normals[index] = siteNormals[at];
  }
  const [radius] = new Float32Array(memory.buffer, subdomains.balls + 16 * ball + 12, 1);
  const offSurface = sites.slice(4 * count);
  return {
    count,
    points,
    normals,
    offSurfaceCount: total - count,
    offSurface,
    tolerance: subdomains.tolerance / radius,
  };
}

function fitModels(input: ModelFit, start: number, end: number, instance: KernelInstance): void {
  const model = installModel(instance, input.choice);
  const doubles = new Float64Array(instance.memory.buffer);
  const outcomes = new Int32Array(instance.memory.buffer, input.outcomes, 3 * end);
  for (let ball = start; ball < end; ball++) {
    const fit = model.fit(localData(instance, input, ball), doubles, input.store / 8 + ball * input.stride);
    outcomes.set([fit.length, fit.centres, Number(fit.regularised)], 3 * ball);
  }
}

export const FIT_MODELS_TASK: Task<ModelFit> = { name: "fitModels", run: fitModels };

/** Runs a kernel that evaluates a field, whose fits need not be the built-in ones. */
export const FIELD_KERNEL_TASK: Task<KernelCall & { model: ModelChoice | undefined }> = {
  name: "fieldKernel",
  run(call, start, end, instance) {
    if (call.model) installModel(instance, call.model);
    KERNEL_TASK.run(call, start, end, instance);
  },
};
