// This is not left to meshoptimizer, which runs on one thread, does not promise a manifold and, as it never moves a vertex,
// ends three times as far from a curved surface.

import type { Bound, Collapsing } from "../compute/generated.ts";
import { Bytes, Doubles, Floats, Integers } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { LIGHT, MEDIUM } from "../compute/workspace.ts";
import { buildHierarchy, countCrossings, findCrossings, untangleMesh } from "../mesh/crossings.ts";
import { buildFans, sweepRegions } from "../mesh/fans.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import { allocateMesh } from "../mesh/heap-mesh.ts";
import { quantile } from "../sampling.ts";

const SAMPLED = 1024;
/** So few crossings are mended by moving vertices. */
const FEW_PAIRS = 40;
/** What an edge costs that may not go. */
const BARRED = 1e29;
/** The cosine of the most that a collapse may turn a triangle. It is loosened only when nothing else can go. */
const AGREEMENTS = [0.3, 0.01, -1.5];
/** Quick passes leave this many times the budget, and spare the costliest vertices of each. */
const THINNED = 2.5;
const THINNED_SHARE = 0.8;

/**
 * A copy of a manifold mesh with edges collapsed until `budget` triangles are left or none can go. Its parts, handles and
 * holes are kept, it gains no crossings, and it stays within `distance` of the mesh, if that is given.
 */
export async function decimate(outer: Workspace, full: HeapMesh, budget: number, distance?: number): Promise<HeapMesh> {
  // Most meshes never come near to crossing themselves, and looking once costs a third of looking after every pass.
  const hasty = await outer.scoped(async (work) => {
    const light = await collapseTo(work, full, { budget, distance, isWatched: false });
    const pairs = await countCrossings(work, light);
    if (pairs === 0) return light;
    const isMendable = distance === undefined && pairs <= FEW_PAIRS && light.triangleCount > 100 * pairs;
    return isMendable && (await untangleMesh(work, light)) === 0 ? light : undefined;
  });
  return hasty ?? collapseTo(outer, full, { budget, distance, isWatched: true });
}

interface Goal {
  budget: number;
  distance: number | undefined;
  /** Whether every pass is checked for crossings. */
  isWatched: boolean;
}

async function collapseTo(work: Workspace, full: HeapMesh, goal: Goal): Promise<HeapMesh> {
  const { budget, distance } = goal;
  const mesh = duplicate(work, full);
  const fans = buildFans(work, mesh);
  const { vertexCount } = mesh;
  const collapsing = work.record("Collapsing", {
    fans,
    quadrics: work.allocate(Doubles, 10 * vertexCount),
    floors: work.zeroed(Floats, vertexCount),
    states: work.zeroed(Bytes, vertexCount),
    partners: work.allocate(Integers, vertexCount),
    excused: work.zeroed(Bytes, vertexCount),
    bound: distance === undefined ? null : await describeBound(work, full, distance),
    threshold: 0,
    agreement: 0,
    allowance: 0,
    excess: 0,
    removed: 0,
    isReplay: false,
  });
  if (collapsing.bound) work.kernels.seatWitnesses(fans, collapsing.bound);
  await work.toward(0.1).each("sumQuadrics", vertexCount, 4 * MEDIUM, fans, collapsing.quadrics);
  if (!collapsing.bound && !goal.isWatched) await thinOut(work, collapsing, THINNED * budget);
  for (const agreement of collapsing.bound ? AGREEMENTS.slice(0, 1) : AGREEMENTS) {
    collapsing.agreement = agreement;
    // An edge that was refused may go once its surroundings have changed.
    for (let before = Number.POSITIVE_INFINITY; mesh.triangleCount > budget && mesh.triangleCount < 0.99 * before; ) {
      before = mesh.triangleCount;
      collapsing.floors.view.fill(0);
      await collapseAll(work, collapsing, goal, full.triangleCount);
    }
  }
  work.kernels.dropUnused(fans, null);
  return Object.assign(duplicate(work, mesh), { parts: full.parts });
}

function duplicate(work: Workspace, mesh: HeapMesh): HeapMesh {
  const copy = allocateMesh(work, mesh.frame, mesh.vertexCount, mesh.triangleCount);
  copy.pinned = mesh.pinned;
  copy.positions.view.set(mesh.positions.view.subarray(0, 3 * mesh.vertexCount));
  copy.normals.view.set(mesh.normals.view.subarray(0, 3 * mesh.vertexCount));
  copy.triangles.view.set(mesh.triangles.view.subarray(0, 3 * mesh.triangleCount));
  return copy;
}

async function describeBound(work: Workspace, mesh: HeapMesh, distance: number): Promise<Bound> {
  const [firsts, others, homes] = [mesh.triangleCount, mesh.vertexCount, mesh.vertexCount].map((count) =>
    work.allocate(Integers, count),
  );
  return work.record("Bound", { distance, full: await buildHierarchy(work, mesh), firsts, others, homes });
}

/** Makes quick passes, which cannot be taken back, for as long as they remove much. */
async function thinOut(work: Workspace, collapsing: Collapsing, aim: number): Promise<void> {
  const { fans, states } = collapsing;
  const { mesh } = fans;
  const costs = work.allocate(Floats, SAMPLED);
  for (let before = Number.POSITIVE_INFINITY; mesh.triangleCount > 1.3 * aim && mesh.triangleCount < 0.8 * before; ) {
    before = mesh.triangleCount;
    work.kernels.sampleMoves(collapsing, SAMPLED, costs);
    // A pass takes about half of the vertices that it may, and must not use up its allowance at the start of each region.
    const share = Math.min(THINNED_SHARE, 1.3 * (1 - aim / before));
    Object.assign(collapsing, {
      excess: before - aim,
      allowance: 2,
      removed: 0,
      threshold: Math.min(quantile(costs.view, share), BARRED),
    });
    await sweepRegions(work.toward(0.5), mesh, "thinVertices", collapsing);
    states.view.fill(0, 0, mesh.vertexCount);
    dropVertices(work, collapsing);
    work.kernels.linkFans(fans, null);
  }
}

/** Makes passes until the budget is met, or every edge has been refused. */
async function collapseAll(work: Workspace, collapsing: Collapsing, goal: Goal, given: number): Promise<void> {
  const { budget, isWatched } = goal;
  const { mesh } = collapsing.fans;
  for (let pass = 1, idle = 0; mesh.triangleCount > budget && idle < 3; pass++) {
    if (pass % 4 === 0 && idle === 0 && !collapsing.bound) collapsing.floors.view.fill(0);
    const before = mesh.triangleCount;
    collapsing.excess = before - budget;
    collapsing.allowance = collapsing.excess / (before / 2 + 2 * Math.sqrt(before)) / 1.05;
    collapsing.threshold = chooseThreshold(work, collapsing, idle);
    work.toward(1 - (0.7 * before) / given);
    await work.scoped((inner) => makePass(inner, collapsing, isWatched));
    idle = mesh.triangleCount < 0.999 * before ? 0 : idle + 1;
  }
}

/** A cost under which enough edges lie for a pass to be worth while, and few enough for the cheapest to go first. */
function chooseThreshold(outer: Workspace, collapsing: Collapsing, idle: number): number {
  if (idle === 2) return BARRED;
  return outer.briefly((work) => {
    const found = work.allocate(Floats, SAMPLED);
    work.kernels.sampleCosts(collapsing, SAMPLED, found);
    const costs = found.view.filter((cost) => cost < BARRED).sort();
    const excess = collapsing.excess / collapsing.fans.mesh.triangleCount;
    const share = excess > 0.75 ? 0.7 : Math.min(0.4, 0.02 + 2 * excess);
    return costs[Math.floor(SAMPLED * share * 0.8 * (1 + idle))] ?? BARRED;
  });
}

async function makePass(work: Workspace, collapsing: Collapsing, isWatched: boolean): Promise<void> {
  const { fans, bound, states } = collapsing;
  const { mesh } = fans;
  const before = work.copy(Floats, mesh.positions.view.subarray(0, 3 * mesh.vertexCount + 1));
  collapsing.removed = 0;
  collapsing.isReplay = false;
  if (isWatched) await sweepUncrossed(work, collapsing, before);
  else await sweepRegions(work, mesh, "collapseEdges", collapsing);
  await work.each("settleCollapses", mesh.vertexCount, LIGHT / 2, collapsing, before);
  states.view.fill(0, 0, mesh.vertexCount);
  // A mesh has about half as many vertices as triangles, so this is when half of them are gone.
  if (mesh.triangleCount - collapsing.removed < mesh.vertexCount) dropVertices(work, collapsing);
  work.kernels.linkFans(fans, bound?.firsts ?? null);
}

/** Collapses edges, and does it again without those that made triangles cross, until none do. */
async function sweepUncrossed(work: Workspace, collapsing: Collapsing, before: Floats): Promise<void> {
  const { fans, bound, states, excused } = collapsing;
  const { mesh } = fans;
  const changing = [
    mesh.triangles.view.subarray(0, 3 * mesh.triangleCount),
    ...(bound ? [bound.firsts.view.subarray(0, mesh.triangleCount), bound.others.view] : []),
  ];
  const saved = changing.map((view) => work.copy(Integers, view));
  for (; ; collapsing.isReplay = true) {
    collapsing.removed = 0;
    await sweepRegions(work, mesh, "collapseEdges", collapsing);
    const isTakenBack = await work.scoped(async (inner) => {
      const { pairs, marks } = await findCrossings(inner, mesh, { excused });
      if (pairs === 0) return false;
      const vetoed = inner.kernels.vetoCollapses(collapsing, marks, before);
      // Crossings that no collapse made were there from the start.
      if (vetoed === 0) for (const [vertex, mark] of marks.view.entries()) excused.view[vertex] |= mark;
      return vetoed > 0;
    });
    if (!isTakenBack) break;
    for (const [index, view] of changing.entries()) view.set(saved[index].view);
    mesh.positions.view.set(before.view);
    states.view.fill(0, 0, mesh.vertexCount);
    work.kernels.linkFans(fans, null);
  }
}

function dropVertices(work: Workspace, { fans, bound, quadrics, floors, excused }: Collapsing): void {
  const count = fans.mesh.vertexCount;
  work.kernels.dropUnused(fans, bound?.firsts ?? null);
  work.kernels.followNumbers(count, fans.heads, Number(quadrics), 80);
  work.kernels.followNumbers(count, fans.heads, Number(floors), 4);
  work.kernels.followNumbers(count, fans.heads, Number(excused), 1);
}
