import type { Level } from "../compute/generated.ts";
import { addressOf, Doubles, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import type { Options } from "../options.ts";
import { hasShape } from "../rbf/kernels.ts";
import { chooseShape } from "../rbf/local-model.ts";
import { spreadIndices } from "../sampling.ts";
import type { Cover } from "./cover.ts";
import type { ModelChoice, Subdomains } from "./model-task.ts";
import { FIT_MODELS_TASK, installModel, localData } from "./model-task.ts";

export interface FitCounts {
  centres: number;
  /** How many subdomains were ill-conditioned. */
  regularised: number;
}

export function subdomainsOf({ fitting }: Cover, tolerance: number): Subdomains {
  const { size, balls } = fitting.patches;
  return { fitting: addressOf(fitting), size, balls: addressOf(balls), tolerance };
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
  { balls, fade }: Cover,
  subdomains: Subdomains,
  choice: ModelChoice,
): Promise<FitCounts & { level: Level }> {
  const { count } = balls;
  const stride = installModel(work.pool.instance, choice).size + 1;
  const [store, table] = [work.allocate(Doubles, stride * count), work.allocate(Integers, 3 * count)];
  const input = { ...subdomains, choice, store: addressOf(store), stride, outcomes: addressOf(table) };
  await work.run(FIT_MODELS_TASK, input, count, 32);
  const starts = work.allocate(Integers, count + 1);
  const [outcomes, places] = [table.view, starts.view];
  const counts = { centres: 0, regularised: 0 };
  places[0] = 0;
  for (let ball = 0; ball < count; ball++) {
    places[ball + 1] = places[ball] + Math.ceil(outcomes[3 * ball] / 2);
    counts.centres += outcomes[3 * ball + 1];
    counts.regularised += outcomes[3 * ball + 2];
  }
  const terms = work.zeroed(Vectors, places[count]);
  const [loose, packed] = [store.view, terms.viewAs(Float64Array)];
  for (let ball = 0; ball < count; ball++) {
    packed.set(loose.subarray(stride * ball, stride * ball + outcomes[3 * ball]), 2 * places[ball]);
  }
  return { ...counts, level: work.record("Level", { balls, starts, terms, fade }) };
}
