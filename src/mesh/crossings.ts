// All of this is quick only if triangles that are near in the mesh's order are near in space, as extracted ones are.

import type { Crossings, Fans, Hierarchy, Mesh as MeshRecord } from "../compute/generated.ts";
import { Bytes, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { MEDIUM } from "../compute/workspace.ts";
import { buildFans } from "./fans.ts";

const RUN = 16;
/** One thread takes the pairs of a node of this level at a time. */
const SHARED_LEVEL = 6;
/** In a mesh of up to this many triangles every pair is tested, whichever way they face. */
const FEW_TRIANGLES = 30_000;
const MOST_ROUNDS = 32;
/** No vertex is lost until moving them has had this many rounds. */
const MOVING_ROUNDS = 3;
/** So few crossings are local crumples, and not sheets that pass through each other. */
const FEW_PAIRS = 200;
/** The vertices that are moved in one round, on one thread. */
const MOST_MOVED = 20_000;

export interface CrossingSearch {
  /** Also test triangles that face the same way, which only a mesh that is deeply folded needs. */
  isThorough?: boolean;
  /** Also count neighbours that are folded flat, which may cross once a file has rounded their vertices. */
  withFolds?: boolean;
  /** Not 0 for the vertices whose triangles are left out. */
  excused?: Bytes;
  /** Not 0 for the vertices round which the search is thorough. */
  suspects?: Bytes;
  /** Not 0 for the vertices round which to search, if not all. */
  due?: Bytes;
}

export async function buildHierarchy(
  work: Workspace,
  mesh: MeshRecord,
  { suspects, due }: CrossingSearch = {},
): Promise<Hierarchy> {
  const leafCount = Math.ceil(mesh.triangleCount / RUN);
  const height = Math.ceil(Math.log2(Math.max(leafCount, 1)));
  const nodes = work.allocate(Vectors, 3 * 2 ** (height + 1));
  const hierarchy = work.record("Hierarchy", { mesh, leafCount, height, nodes });
  await work.each("boundLeaves", leafCount, MEDIUM / 2, hierarchy, suspects ?? null, due ?? null);
  work.kernels.boundBranches(hierarchy);
  return hierarchy;
}

/** Counts the pairs of triangles that pass through each other, and marks their vertices. */
export async function findCrossings(
  work: Workspace,
  mesh: MeshRecord,
  search: CrossingSearch = {},
): Promise<Crossings> {
  const hierarchy = await buildHierarchy(work, mesh, search);
  const crossings = work.record("Crossings", {
    hierarchy,
    isThorough: search.isThorough ?? mesh.triangleCount <= FEW_TRIANGLES,
    withFolds: search.withFolds ?? false,
    marks: work.zeroed(Bytes, mesh.vertexCount),
    excused: search.excused ?? null,
    pairs: 0,
  });
  const level = Math.min(SHARED_LEVEL, hierarchy.height);
  await work.each("markCrossings", Math.ceil(hierarchy.leafCount / 2 ** level), 4, crossings, level);
  return crossings;
}

export function countCrossings(outer: Workspace, mesh: MeshRecord, search?: CrossingSearch): Promise<number> {
  return outer.scoped(async (work) => (await findCrossings(work, mesh, search)).pairs);
}

/**
 * Moves vertices a little until no triangle passes through another, and returns how many pairs still do. The last few
 * tangles may lose vertices, and the rest are then renumbered.
 */
export function untangleMesh(outer: Workspace, mesh: MeshRecord, search: CrossingSearch = {}): Promise<number> {
  return outer.scoped(async (whole) => {
    let tangles: Tangles | undefined;
    let pairs = Number.POSITIVE_INFINITY;
    for (let round = 0; round <= MOST_ROUNDS && pairs > 0; round++) {
      await whole.scoped(async (work) => {
        const before = pairs;
        const found = await findCrossings(
          work,
          mesh,
          tangles ? { ...search, suspects: tangles.suspects, due: tangles.due } : search,
        );
        pairs = found.pairs;
        if (pairs === 0 || round === MOST_ROUNDS) return;
        tangles ??= {
          fans: buildFans(whole, mesh),
          suspects: search.suspects ? whole.copy(Bytes, search.suspects.view) : whole.zeroed(Bytes, mesh.vertexCount),
          due: whole.allocate(Bytes, mesh.vertexCount),
          isShrunk: false,
        };
        loosen(work, tangles, found, pairs > 0.7 * before, round >= MOVING_ROUNDS && round % 3 !== 2);
      });
    }
    if (tangles?.isShrunk) whole.kernels.dropUnused(tangles.fans, null);
    return pairs;
  });
}

interface Tangles {
  fans: Fans;
  /** Every vertex that has been in one. */
  suspects: Bytes;
  /** Those that were in one in the last round. Nothing else has moved since. */
  due: Bytes;
  isShrunk: boolean;
}

function loosen(work: Workspace, tangles: Tangles, found: Crossings, isStuck: boolean, mayShrink: boolean): void {
  const { fans } = tangles;
  const [suspects, marks] = [tangles.suspects.view, found.marks.view];
  for (let vertex = marks.indexOf(1); vertex >= 0; vertex = marks.indexOf(1, vertex + 1)) suspects[vertex] = 1;
  tangles.due.view.set(marks);
  if (mayShrink && found.pairs < FEW_PAIRS + fans.mesh.triangleCount / 2000) {
    work.kernels.shrinkTangles(fans, found.marks);
    work.kernels.linkFans(fans, null);
    tangles.isShrunk = true;
  } else work.kernels.untangleVertices(fans, found.hierarchy, found.marks, MOST_MOVED, isStuck);
}
