import type { Creases, Creasing, Evidence, Field as FieldRecord, Tree } from "../compute/generated.ts";
import { Bytes, Floats, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { HEAVY, LIGHT, MEDIUM } from "../compute/workspace.ts";
import type { Oriented } from "../normals/orient.ts";
import { allocatePoints, buildBallTree, buildTree, pickVectors, selectMarked, subtree } from "../spatial/tree.ts";
import type { Cover } from "./cover.ts";

/** About how many balls are probed first, and the share of them that must find creases for more to follow. */
const FIRST_PROBES = 400;
const MACHINED = 0.15;
const CLOSE_STRIDE = 8;
const MOST_ROUNDS = 40;

export interface Creased {
  creases: Creases;
  /** For each of the finest balls: 0 if no solid explains it, or else the width of its thinnest wall or slot. */
  widths: Float32Array;
}

/** Finds the solids that explain the points where the finest balls are bent. `smooth` is the field without them. */
export function fitCreases(
  outer: Workspace,
  finest: Cover,
  oriented: Oriented,
  smooth: FieldRecord,
): Promise<Creased | undefined> {
  return outer.scoped(async (work) => {
    // The points of a volume, or of lines far apart, show no faces.
    if (oriented.kind === "skin" || oriented.kind === "lined") return undefined;
    const { patches } = finest.fitting;
    const { centres } = patches;
    const isBent = work.allocate(Bytes, centres.count);
    await work.each("markBent", centres.count, LIGHT, patches, oriented.thickened > 0, isBent);
    const bent = selectMarked(work, isBent, 1);
    if (bent.count === 0) return undefined;
    const evidence = await collectEvidence(work, oriented);
    const creasing = describeCreasing(work, await subtree(work, centres, bent), finest, oriented, smooth, evidence);
    await searchBalls(work, creasing);
    const marks = work.allocate(Bytes, bent.count);
    await work.each("confirmCreases", bent.count, MEDIUM, creasing, marks);
    const creases = await collectSolids(work, creasing, marks);
    if (!creases) return undefined;
    const widths = new Float32Array(centres.count);
    const [order, found] = [creasing.centres.order.view, creasing.widths.view];
    const marked = marks.view;
    for (let ball = 0; ball < marked.length; ball++) {
      if (marked[ball] > 0) widths[order[ball]] = marked[ball] === 1 ? found[ball] : Number.POSITIVE_INFINITY;
    }
    return { creases, widths };
  });
}

async function searchBalls(work: Workspace, creasing: Creasing): Promise<void> {
  const { count } = creasing.centres;
  const tryDue = async (): Promise<number> => {
    await work.each("findCreases", count, 2 * HEAVY, creasing);
    return work.kernels.countFresh(creasing);
  };
  const stride = Math.max(Math.floor(count / FIRST_PROBES), CLOSE_STRIDE);
  work.kernels.chooseProbes(creasing, stride);
  let fresh = await tryDue();
  // A cloud that has many creases is probed closely, for its small ones.
  if (fresh > (MACHINED * count) / stride) {
    work.kernels.chooseProbes(creasing, CLOSE_STRIDE);
    fresh = await tryDue();
  }
  for (let round = 0; round < MOST_ROUNDS && fresh > 0; round++) {
    await work.each("noticeBalls", count, MEDIUM, creasing);
    await work.each("screenBalls", count, MEDIUM, creasing);
    fresh = await tryDue();
  }
}

/** Smoothing has rounded the creases of noisy samples, so the raw points stand in for those that came from any. */
async function collectEvidence(work: Workspace, { graph, denoising }: Oriented): Promise<Evidence> {
  const { tree: samples, normals } = graph;
  if (!denoising) return work.record("Evidence", { samples, normals, points: samples, owners: null });
  const madeUp: number[] = [];
  const origins = denoising.origins.view;
  for (let at = origins.indexOf(-1); at >= 0 && at < samples.count; at = origins.indexOf(-1, at + 1)) madeUp.push(at);
  let points = denoising.raw;
  if (madeUp.length > 0) {
    const joined = allocatePoints(work, points.count + madeUp.length);
    const [source, target] = [samples.points.view, joined.view];
    target.set(points.points.view.subarray(0, 4 * points.count));
    for (const [index, sample] of madeUp.entries())
      target.set(source.subarray(4 * sample, 4 * sample + 4), 4 * (points.count + index));
    points = await buildTree(work, joined);
  }
  return work.record("Evidence", { samples, normals, points, owners: work.zeroed(Integers, points.count) });
}

function describeCreasing(
  work: Workspace,
  centres: Tree,
  finest: Cover,
  { denoising }: Oriented,
  field: FieldRecord,
  evidence: Evidence,
): Creasing {
  const { count } = centres;
  const [radii, noises, widths] = [0, 1, 2].map(() => work.zeroed(Floats, count));
  const [order, balls, own] = [centres.order.view, finest.balls.points.view, radii.view];
  for (let ball = 0; ball < count; ball++) own[ball] = balls[4 * order[ball] + 3];
  if (denoising) {
    const samples = finest.fitting.patches.centres.order.view;
    const [origins, regions, levels] = [denoising.origins.view, denoising.regions.view, noises.view];
    for (let ball = 0; ball < count; ball++)
      levels[ball] = regions[4 * (Math.max(origins[samples[order[ball]]] ?? 0, 0) >> denoising.shift)];
  }
  return work.record("Creasing", {
    field,
    evidence,
    centres,
    radii,
    noises,
    widths,
    outcomes: work.zeroed(Bytes, count),
    solids: work.allocate(Vectors, work.kernels.solidLength() * count),
    balls: work.allocate(Vectors, count),
  });
}

async function collectSolids(work: Workspace, creasing: Creasing, marks: Bytes): Promise<Creases | undefined> {
  const { list, count } = selectMarked(work, marks, 1);
  if (count === 0) return undefined;
  const balls = await buildBallTree(work, await pickVectors(work, creasing.balls, list, count), count);
  const words = 4 * work.kernels.solidLength();
  const solids = work.allocate(Vectors, (words / 4) * count);
  const [source, target, chosen] = [creasing.solids.viewAs(Uint32Array), solids.viewAs(Uint32Array), list.view];
  for (const [ball, picked] of balls.order.view.subarray(0, count).entries())
    target.set(source.subarray(words * chosen[picked], words * (chosen[picked] + 1)), words * ball);
  return work.record("Creases", { balls, solids });
}
