import { type Cloud, pointCount } from "../../src/cloud/cloud.ts";
import { InputError } from "../../src/errors.ts";
import { type NoisePlan, planResampling } from "../../src/normals/noise-plan.ts";
import type { Options } from "../../src/options.ts";
import { chooseFrame, type Frame } from "../../src/spatial/frame.ts";
import { type CleanCloud, cleanPoints, FEWEST_POINTS, tooFew } from "./clean.ts";
import { freeGraph, type Graph, reachQuantile, SPACING_PER_REACH } from "./graph.ts";
import { type Seeds, settleSeeds } from "./resample.ts";
import { surveyPoints } from "./survey.ts";
import { rejoinTerraces } from "./terraces.ts";
import { indexPositions, type Tree } from "./tree.ts";
import type { Workspace } from "./workspace.ts";

/** About what the kernels' 4 GB hold at the peak of a fit. */
const MOST_POINTS = 20_000_000;

export interface Indexed {
  frame: Frame;
  tree: Tree;
}

export async function indexCloud(work: Workspace, cloud: Cloud): Promise<Indexed> {
  const count = pointCount(cloud);
  if (count < FEWEST_POINTS) throw tooFew(count);
  if (count > MOST_POINTS) {
    const [found, most] = [count, MOST_POINTS].map((number) => number.toLocaleString("en"));
    throw new InputError(`${found} points would not fit in memory; thin or split the cloud to ${most} or fewer.`);
  }
  const frame = chooseFrame(cloud.positions);
  return { frame, tree: await indexPositions(work.toward(0.2), frame, cloud.positions) };
}

/** Lengths are in the frame's units. */
export interface Examined extends CleanCloud, NoisePlan {
  spacing: number;
  shift: number;
}

/** Drops duplicates and strays, and estimates spacing and noise. */
export async function examinePoints(
  work: Workspace,
  { frame, tree }: Indexed,
  options: Pick<Options, "strays" | "smoothing">,
): Promise<Examined> {
  const clean = await cleanPoints(work, tree, options.strays === "remove");
  const spacing = SPACING_PER_REACH * reachQuantile(work, clean.graph, 0.5);
  const { graph, rounding } =
    options.smoothing === 0 ? { graph: clean.graph, rounding: undefined } : await rejoinTerraces(work, clean.graph);
  const survey = await surveyPoints(work.toward(0.5), graph.tree);
  const plan = planResampling(
    survey,
    options.smoothing === "auto" ? undefined : options.smoothing / frame.scale,
    rounding,
  );
  return { ...clean, ...plan, graph, shift: survey.shift, spacing };
}

export interface Prepared extends Examined {
  /** How many of the cloud's points are left. `graph` has fewer if they were averaged down to seeds. */
  used: number;
  seeds?: Seeds;
}

export async function preparePoints(work: Workspace, indexed: Indexed, options: Options): Promise<Prepared> {
  const examined = await examinePoints(work, indexed, options);
  const raw: Graph = examined.graph;
  const seeds = examined.resampling && (await settleSeeds(work, raw.tree, examined.resampling, examined.shift));
  if (!seeds) return { ...examined, used: raw.tree.count, smoothing: 0 };
  freeGraph(work, raw);
  return { ...examined, used: raw.tree.count, graph: seeds.graph, seeds };
}
