import type { Frame } from "../cloud/frame.ts";
import { chooseFrame } from "../cloud/frame.ts";
import type { Denoising, Graph, Tree } from "../compute/generated.ts";
import type { Workspace } from "../compute/workspace.ts";
import { InputError } from "../errors.ts";
import type { Options } from "../options.ts";
import { spacingOf } from "../spatial/graph.ts";
import { indexPositions } from "../spatial/tree.ts";
import type { CleanCloud } from "./clean.ts";
import { cleanPoints, FEWEST_POINTS, tooFew } from "./clean.ts";
import { liesOnLines } from "./lines.ts";
import type { NoisePlan } from "./noise-plan.ts";
import { planResampling } from "./noise-plan.ts";
import { settleSeeds } from "./seeds.ts";
import { surveyPoints } from "./survey.ts";
import { hasThinWalls } from "./two-sides.ts";

/** About what the kernels' 4 GB hold at the peak of a fit. */
export const MOST_POINTS = 20_000_000;

export interface Indexed {
  frame: Frame;
  tree: Tree;
}

export async function indexCloud(work: Workspace, positions: Float64Array): Promise<Indexed> {
  const count = positions.length / 3;
  if (count < FEWEST_POINTS) throw tooFew(count);
  if (count > MOST_POINTS) {
    const [found, most] = [count, MOST_POINTS].map((number) => number.toLocaleString("en"));
    throw new InputError(`${found} points would not fit in memory; thin or split the cloud to ${most} or fewer.`);
  }
  const frame = chooseFrame(positions);
  return { frame, tree: await indexPositions(work.toward(0.2), frame, positions) };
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
  normals?: Float32Array,
): Promise<Examined> {
  const clean = await cleanPoints(work, tree, options.strays === "remove");
  const spacing = spacingOf(clean.graph);
  const { graph } = clean;
  const survey = await surveyPoints(work.toward(0.5), graph.tree);
  const isTwoSided = options.smoothing === "auto" && hasThinWalls(graph, normals);
  const override = options.smoothing === "auto" ? undefined : options.smoothing / frame.scale;
  const plan = isTwoSided ? { ...planResampling(survey, 0), noise: 0 } : planResampling(survey, override);
  return { ...clean, ...plan, shift: survey.shift, spacing };
}

/** What preparing found out, for the report. Lengths are in the frame's units. */
export interface Findings
  extends Pick<Examined, "duplicates" | "strays" | "dropped" | "spacing" | "noise" | "smoothing"> {
  /** How many of the cloud's points are left. There are fewer samples if they were averaged down to seeds. */
  used: number;
  /** Whether the points lie along lines far apart. */
  isLined: boolean;
}

export interface Prepared {
  frame: Frame;
  /** Over the samples. Its tree's `order` holds the index in the cloud of the point that each one came from. */
  graph: Graph;
  /** If the samples are seeds: the raw points, with which they are smoothed once they are oriented. */
  denoising?: Denoising;
  findings: Findings;
  /** How the samples were made: from the finest sheets, from the middle of a deep layer, from lines far apart, or from the outside of a volume. */
  kind: "fine" | "deep" | "lined" | "skin";
}

export async function preparePoints(
  work: Workspace,
  indexed: Indexed,
  options: Options,
  normals?: Float32Array,
): Promise<Prepared> {
  const trusted = options.normals === "estimate" ? undefined : normals;
  const { graph, resampling, shift, ...found } = await examinePoints(work, indexed, options, trusted);
  const isLined = resampling?.isLined || liesOnLines(graph);
  const seeds = resampling && (await settleSeeds(work, graph.tree, resampling, shift, "fine", 0, graph.links));
  const spacing = seeds && isLined ? spacingOf(seeds.graph) : found.spacing;
  const findings = { ...found, spacing, isLined, used: graph.tree.count, smoothing: seeds ? found.smoothing : 0 };
  return { frame: indexed.frame, graph, ...seeds, findings, kind: "fine" };
}
