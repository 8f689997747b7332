import type { Winding } from "../compute/generated.ts";
import { Bytes, Floats, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { HEAVY, LIGHT, MEDIUM } from "../compute/workspace.ts";
import { sampleByArea } from "../sampling.ts";
import { measureLeaks } from "./closure.ts";
import { sumDipoles, windingAt } from "./winding.ts";

/** A few probes rule most clouds out, and many more find a small fin. */
const [FEW_PROBES, MANY_PROBES] = [256, 4000];
const MOST_ROUNDS = 64;
const SEALED = 0.065;

/**
 * Turns the faces of a tapering solid outward and gives its fins two sides, if that leaves a sounder solid. Returns how
 * many points were moved for the fins, or undefined if nothing was changed.
 */
export function mendTapers(outer: Workspace, winding: Winding, isClosed: boolean): Promise<number | undefined> {
  const { tree, normals } = winding.graph;
  return outer.scoped(async (work) => {
    await sumDipoles(work, winding);
    if (!(await needsMending(work, winding, isClosed))) return undefined;
    const before = isClosed ? await shareFacingOut(work, winding) : 0;
    const [oldPoints, oldNormals] = [tree.points, normals].map(({ view }) => work.copy(Vectors, view));

    const sights = await work.scoped((inner) => turnToOpenSides(inner.toward(0.38), winding));
    const moved = await rebuildFins(work.toward(0.45), winding, sights);

    // A surface that looked open must come out with no opening at all, or a vase's lip would pass for a fin.
    const isSounder = isClosed
      ? (await shareFacingOut(work, winding)) > before
      : (await measureLeaks(work, winding)).isTight;
    if (isSounder) return moved;
    await replacePoints(work, winding, oldPoints, oldNormals);
    return undefined;
  });
}

async function needsMending(work: Workspace, winding: Winding, isClosed: boolean): Promise<boolean> {
  const first = await probe(work, winding, FEW_PROBES);
  if (first.leaky > 0.25 || (first.bare < 0.007 && !first.isSplit)) return false;
  const { leaky, isSplit, oneSided } = await probe(work, winding, MANY_PROBES);
  // A surface that rays find sealed only looked open because of its edges.
  return isClosed ? leaky < 0.25 && (isSplit || oneSided > 0.0015) : leaky < SEALED;
}

/** Whether rays find a solid with no opening, whatever its normals say. */
export function isSealed(outer: Workspace, winding: Winding): Promise<boolean> {
  return outer.scoped(async (work) => (await probe(work, winding, 4 * FEW_PROBES)).leaky < SEALED);
}

function spreadProbes({ graph }: Winding, count: number): Uint32Array {
  return sampleByArea(graph.reaches.view, count);
}

interface Sightings {
  /** Of the part of the surface that bounds a solid, the share that faces openings; 1 if there is hardly such a part. */
  leaky: number;
  /** Whether some of that part faces in and some out. */
  isSplit: boolean;
  /** The shares of the surface with nothing ahead or behind, and on a fin that faces one way. */
  bare: number;
  oneSided: number;
}

async function probe(work: Workspace, winding: Winding, count: number): Promise<Sightings> {
  const probes = spreadProbes(winding, count);
  const tally = work.zeroed(Integers, 6);
  await work.each("probeTapers", probes.length, HEAVY, winding, work.copy(Integers, probes), tally);
  const [, right, wrong, bare, oneSided, leaky] = [...tally.view].map((sum) => sum / probes.length);
  return {
    leaky: right + wrong > 0.15 ? leaky / (right + wrong) : 1,
    isSplit: Math.min(right, wrong) > 0.04,
    bare: bare + oneSided,
    oneSided,
  };
}

/** Faces each point toward the side from which a ray escapes, or as its neighbours go. Returns what the rays showed. */
async function turnToOpenSides(work: Workspace, winding: Winding): Promise<Bytes> {
  const { tree, normals } = winding.graph;
  const [sights, lines, changes] = [
    work.allocate(Bytes, tree.count),
    work.allocate(Vectors, tree.count),
    work.allocate(Integers, 1),
  ];
  let [turns, spare] = [0, 1].map(() => work.allocate(Floats, tree.count));
  await work.each("lookAlongNormals", tree.count, HEAVY, winding, sights, turns, lines);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    changes.view[0] = 0;
    await work.each("spreadTurns", tree.count, 4 * MEDIUM, winding, turns, spare, changes);
    [turns, spare] = [spare, turns];
    if (changes.view[0] === 0) break;
  }
  await work.each("applyTurns", tree.count, LIGHT, turns, lines, normals);
  await sumDipoles(work, winding);
  return sights;
}

/** Returns how many points were moved. */
async function rebuildFins(work: Workspace, winding: Winding, sights: Bytes): Promise<number> {
  const { graph } = winding;
  const { tree } = graph;
  const [marks, spare, moved] = [
    work.allocate(Bytes, tree.count),
    work.allocate(Bytes, tree.count),
    work.zeroed(Integers, 1),
  ];
  await work.each("markFins", tree.count, MEDIUM, winding, sights, marks);
  await work.each("widenFins", tree.count, LIGHT, graph, marks, spare);
  await work.each("widenFins", tree.count, LIGHT, graph, spare, marks);
  const [places, sides] = [0, 1].map(() => work.allocate(Vectors, tree.count));
  await work.each("rebuildFins", tree.count, MEDIUM, winding, sights, marks, places, sides, moved);
  await replacePoints(work, winding, places, sides);
  return moved.view[0];
}

async function replacePoints(work: Workspace, winding: Winding, places: Vectors, sides: Vectors): Promise<void> {
  const { tree, normals } = winding.graph;
  tree.points.view.set(places.view);
  normals.view.set(sides.view);
  work.kernels.fitBoxes(tree, -1);
  await sumDipoles(work, winding);
}

/** The share of the surface that has the outside ahead of it. */
async function shareFacingOut(work: Workspace, winding: Winding): Promise<number> {
  const probes = spreadProbes(winding, MANY_PROBES);
  return (await windingAt(work, winding, probes, 2)).filter((value) => Math.abs(value) < 0.15).length / probes.length;
}
