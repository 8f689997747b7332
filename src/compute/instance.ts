import { BINARY, type Kernels } from "./generated.ts";

/** Each thread's private part of the shared memory. */
export const SCRATCH_BYTES = 6 << 20;

/** What the kernels call back for a subdomain whose fit is not the built-in one. */
export type ModelEvaluator = (model: number, x: number, y: number, z: number, gradient: number) => number;

/** One thread's instance of the kernels. */
export interface KernelInstance {
  kernels: Kernels;
  memory: WebAssembly.Memory;
  evaluateModel?: ModelEvaluator;
}

let compiled: WebAssembly.Module | undefined;

export function compileKernels(): WebAssembly.Module {
  if (compiled) return compiled;
  const text = atob(BINARY);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  compiled = new WebAssembly.Module(bytes);
  return compiled;
}

export function instantiateKernels(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  scratch: number,
): KernelInstance {
  const evaluateModel: ModelEvaluator = (model, x, y, z, gradient) =>
    instance.evaluateModel?.(model >>> 0, x, y, z, gradient >>> 0) ?? Number.NaN;
  const imports = { env: { memory }, memory: { scratchBase: scratch | 0 }, field: { evaluateModel } };
  const kernels = new WebAssembly.Instance(module, imports).exports as unknown as Kernels;
  if (kernels.scratchBytes() > SCRATCH_BYTES) throw new Error("The kernels reserve more scratch than a thread has.");
  const instance: KernelInstance = { kernels, memory };
  return instance;
}
