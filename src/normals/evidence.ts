import { Bytes, Integers } from "../compute/span.ts";
import { MEDIUM, type Workspace } from "../compute/workspace.ts";
import type { Place } from "../places.ts";
import { liesOnLines, TRACES_OF_LINES } from "../prepare/lines.ts";
import type { Prepared } from "../prepare/prepare.ts";
import { spreadIndices } from "../sampling.ts";
import { pickVectors } from "../spatial/tree.ts";
import { lengthOf, minus, vectorAt } from "../vector.ts";
import type { Clusters } from "./cluster.ts";
import { measurePatches } from "./patches.ts";

const PROBES = 2000;
const PATCH = 24;
const SCRAP = 0.15;
const [CLASHING, SCATTERED, ENDING] = [1, 2, 4];

/** Shares of the samples, and where some of the tangled ones lie. */
export interface Flaws {
  /** Their neighbours' normals contradict theirs, as in a sponge or where two sheets cross. */
  tangled: number;
  /** They lie on a rim. */
  ending: number;
  /** They are in scraps: small parts, such as single scan lines or the steps of rounded depth. */
  apart: number;
  /** Whether they still lie along lines, with nothing between. */
  isStringy: boolean;
  places: Place[];
  /** Of the points of a noisy cloud that gave only its skin, the share that lie too far within it to be noise. */
  missed: number;
}

export function findFlaws(outer: Workspace, prepared: Prepared, isGiven: boolean, parts?: Clusters): Promise<Flaws> {
  const { graph } = prepared;
  const { origin, scale } = prepared.frame;
  return outer.scoped(async (work) => {
    const patches = await measurePatches(work, graph, spreadIndices(graph.tree.count, PROBES), PATCH);
    const { count } = patches.centres;
    const found = work.allocate(Bytes, count);
    await work.each("findFlaws", count, MEDIUM, patches, isGiven, found);
    const [flaws, balls] = [found.view, patches.balls.view];
    const having = (bits: number): number[] => [...flaws.keys()].filter((probe) => flaws[probe] & bits);
    const places = having(CLASHING | SCATTERED).map((probe): Place => {
      const [x, y, z] = origin.map((value, axis) => value + scale * balls[4 * probe + axis]);
      return [x, y, z, 2 * scale * balls[4 * probe + 3]];
    });
    return {
      tangled: places.length / count,
      apart: shareApart(parts),
      isStringy: prepared.findings.isLined && liesOnLines(graph, TRACES_OF_LINES),
      ending: having(ENDING).length / count,
      places,
      missed: await shareMissed(work, prepared),
    };
  });
}

function shareApart(parts: Clusters | undefined): number {
  if (!parts) return 0;
  const labels = parts.orienting.labels.view;
  const [sample, sizes] = [spreadIndices(labels.length, PROBES), new Int32Array(parts.count)];
  for (const point of sample) sizes[labels[point]]++;
  return sizes.reduce((sum, size) => sum + (size < SCRAP * sample.length ? size : 0), 0) / sample.length;
}

async function shareMissed(work: Workspace, { graph, denoising, kind, findings }: Prepared): Promise<number> {
  if (kind !== "skin" || !denoising) return 0;
  const probes = await pickVectors(
    work,
    denoising.raw.points,
    work.copy(Integers, spreadIndices(denoising.raw.count, PROBES)),
  );
  const nearest = work.allocate(Integers, probes.length);
  await work.each("findNearest", probes.length, MEDIUM, graph.tree, probes, 1, nearest);
  const [places, samples, reaches] = [probes.view, graph.tree.points.view, graph.reaches.view];
  const isMissed = (sample: number, probe: number): boolean =>
    lengthOf(minus(vectorAt(places, probe), vectorAt(samples, sample))) > 4 * findings.noise + 0.5 * reaches[sample];
  return nearest.view.filter(isMissed).length / probes.length;
}
