import type { Options } from "../../src/options.ts";
import { hasShape } from "../../src/rbf/kernels.ts";
import { chooseShape } from "../../src/rbf/local-model.ts";
import { spreadIndices } from "../../src/sampling.ts";
import type { Address } from "../../src/simd/heap.ts";
import { installModel, localData, type ModelChoice, type Subdomains } from "../model-task.ts";
import type { Workspace } from "./workspace.ts";

interface LevelFit {
  terms: Address;
  /** In 16-byte units. */
  length: number;
  centres: number;
  regularised: number;
}

export function isBuiltIn({ method, kernel, tolerance }: Options): boolean {
  return method === "rbf" && kernel === "cubic" && tolerance === 0;
}

export function chooseModel(work: Workspace, subdomains: Subdomains, count: number, options: Options): ModelChoice {
  const { method, kernel } = options;
  if (options.shape !== "auto") return { method, kernel, shape: hasShape(kernel) ? options.shape : null };
  const sample = [...spreadIndices(count, 24)].map((ball) => localData(work.pool.instance, subdomains, ball));
  return { method, kernel, shape: chooseShape(method, kernel, sample) };
}

/** Fits a level with another method or kernel, and packs the results as the built-in ones are packed. */
export async function fitWithModel(
  work: Workspace,
  subdomains: Subdomains,
  count: number,
  choice: ModelChoice,
  starts: Address,
): Promise<LevelFit> {
  const stride = installModel(work.pool.instance, choice).size + 1;
  const [store, table] = [work.allocate(8 * stride * count), work.allocate(12 * count)];
  await work.pool.run("fitModels", { ...subdomains, choice, store, stride, outcomes: table }, work.plan(count, 32));
  const outcomes = work.integers(table, 3 * count);
  const places = work.integers(starts, count + 1);
  const fit = { terms: 0, length: 0, centres: 0, regularised: 0 };
  for (let ball = 0; ball < count; ball++) {
    places[ball] = fit.length;
    fit.length += Math.ceil(outcomes[3 * ball] / 2);
    fit.centres += outcomes[3 * ball + 1];
    fit.regularised += outcomes[3 * ball + 2];
  }
  places[count] = fit.length;
  fit.terms = work.zeroed(16 * fit.length);
  const [loose, packed] = [
    work.view(Float64Array, store, stride * count),
    work.view(Float64Array, fit.terms, 2 * fit.length),
  ];
  for (let ball = 0; ball < count; ball++) {
    packed.set(loose.subarray(stride * ball, stride * ball + outcomes[3 * ball]), 2 * places[ball]);
  }
  work.free(store, table);
  return fit;
}
