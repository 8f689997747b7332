import { sampleByArea } from "../../src/sampling.ts";
import type { Address } from "../../src/simd/heap.ts";
import { measureLeaks } from "./closure.ts";
import { sumDipoles, type Winding, windingAt } from "./winding.ts";
import { HEAVY, LIGHT, MEDIUM, type Workspace } from "./workspace.ts";

/** A few probes rule most clouds out, and many more find a small fin. */
const [FEW_PROBES, MANY_PROBES] = [256, 4000];
const MOST_ROUNDS = 64;

/**
 * Turns the faces of a tapering solid outward and gives its fins two sides, if that leaves a sounder solid. Returns how
 * many points were moved for the fins, or undefined if nothing was changed.
 */
export async function mendTapers(work: Workspace, winding: Winding, isClosed: boolean): Promise<number | undefined> {
  const { tree, normals } = winding.graph;
  const scratch = work.fork();
  try {
    await sumDipoles(work, winding);
    if (!(await needsMending(scratch, winding, isClosed))) return undefined;
    const before = isClosed ? await shareFacingOut(work, winding) : 0;
    const [oldPoints, oldNormals] = [tree.points, normals].map((at) => scratch.copyOf(work.floats(at, 4 * tree.count)));

    const sights = await turnToOpenSides(scratch.toward(0.38), winding);
    const moved = await rebuildFins(scratch.toward(0.45), winding, sights);

    // A surface that looked open must come out with no opening at all, or a vase's lip would pass for a fin.
    const isSounder = isClosed
      ? (await shareFacingOut(work, winding)) > before
      : (await measureLeaks(work, winding)).isTight;
    if (isSounder) return moved;
    await replacePoints(work, winding, oldPoints, oldNormals);
    return undefined;
  } finally {
    scratch.release();
  }
}

async function needsMending(work: Workspace, winding: Winding, isClosed: boolean): Promise<boolean> {
  const first = await probe(work, winding, FEW_PROBES);
  if (first.leaky > 0.25 || (first.bare < 0.007 && !first.isSplit)) return false;
  const { leaky, isSplit, oneSided } = await probe(work, winding, MANY_PROBES);
  // A surface that rays find sealed only looked open because of its edges.
  return isClosed ? leaky < 0.25 && (isSplit || oneSided > 0.0015) : leaky < 0.065;
}

function spreadProbes(work: Workspace, { graph }: Winding, count: number): Uint32Array {
  return sampleByArea(work.floats(graph.reaches, graph.tree.count), count);
}

interface Findings {
  /** Of the part of the surface that bounds a solid, the share that faces openings; 1 if there is hardly such a part. */
  leaky: number;
  /** Whether some of that part faces in and some out. */
  isSplit: boolean;
  /** The shares of the surface with nothing ahead or behind, and on a fin that faces one way. */
  bare: number;
  oneSided: number;
}

async function probe(work: Workspace, winding: Winding, count: number): Promise<Findings> {
  const probes = spreadProbes(work, winding, count);
  const tally = work.zeroed(4 * 6);
  await work.each("probeTapers", probes.length, HEAVY, winding.record, work.copyOf(probes), tally);
  const [, right, wrong, bare, oneSided, leaky] = [...work.integers(tally, 6)].map((sum) => sum / probes.length);
  return {
    leaky: right + wrong > 0.15 ? leaky / (right + wrong) : 1,
    isSplit: Math.min(right, wrong) > 0.04,
    bare: bare + oneSided,
    oneSided,
  };
}

/** Faces each point toward the side from which a ray escapes, or as its neighbours go. Returns what the rays showed. */
async function turnToOpenSides(work: Workspace, winding: Winding): Promise<Address> {
  const { tree, normals } = winding.graph;
  const [sights, lines, changes] = [work.allocate(tree.count), work.allocate(16 * tree.count), work.allocate(4)];
  let [turns, spare] = [0, 1].map(() => work.allocate(4 * tree.count));
  await work.each("lookAlongNormals", tree.count, HEAVY, winding.record, sights, turns, lines);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    work.integers(changes, 1)[0] = 0;
    await work.each("spreadTurns", tree.count, 4 * MEDIUM, winding.record, turns, spare, changes);
    [turns, spare] = [spare, turns];
    if (work.integers(changes, 1)[0] === 0) break;
  }
  await work.each("applyTurns", tree.count, LIGHT, turns, lines, normals);
  work.free(lines, turns, spare);
  await sumDipoles(work, winding);
  return sights;
}

/** Returns how many points were moved. */
async function rebuildFins(work: Workspace, winding: Winding, sights: Address): Promise<number> {
  const { tree, record } = winding.graph;
  const [marks, spare, moved] = [work.allocate(tree.count), work.allocate(tree.count), work.zeroed(4)];
  await work.each("markFins", tree.count, MEDIUM, winding.record, sights, marks);
  await work.each("widenFins", tree.count, LIGHT, record, marks, spare);
  await work.each("widenFins", tree.count, LIGHT, record, spare, marks);
  const [places, sides] = [0, 1].map(() => work.allocate(16 * tree.count));
  await work.each("rebuildFins", tree.count, MEDIUM, winding.record, sights, marks, places, sides, moved);
  await replacePoints(work, winding, places, sides);
  return work.integers(moved, 1)[0];
}

async function replacePoints(work: Workspace, winding: Winding, places: Address, sides: Address): Promise<void> {
  const { tree, normals } = winding.graph;
  work.floats(tree.points, 4 * tree.count).set(work.floats(places, 4 * tree.count));
  work.floats(normals, 4 * tree.count).set(work.floats(sides, 4 * tree.count));
  work.kernels.fitBoxes(tree.record, -1);
  await sumDipoles(work, winding);
}

/** The share of the surface that has the outside ahead of it. */
async function shareFacingOut(work: Workspace, winding: Winding): Promise<number> {
  const probes = spreadProbes(work, winding, MANY_PROBES);
  return (await windingAt(work, winding, probes, 2)).filter((value) => Math.abs(value) < 0.15).length / probes.length;
}
