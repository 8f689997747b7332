// The wall is all that lies behind a mesh and within the thickness of it. Its surface is traced on a grid, so where a
// feature is thinner than two walls they merge.

import { boundsOf } from "../../cloud/bounds.ts";
import type { Frame } from "../../cloud/frame.ts";
import type { Workspace } from "../../compute/workspace.ts";
import { findCrossings } from "../../mesh/crossings.ts";
import type { HeapMesh } from "../../mesh/heap-mesh.ts";
import { findSolids } from "../../mesh/solids.ts";
import { angleWeightedNormals } from "../../mesh/vertex-normals.ts";
import type { Vector3 } from "../../vector.ts";
import { heapMeshOf, viewOf } from "../views.ts";
import { type Contour, findPolygons, type Polygons, triangulate } from "./contour.ts";
import { followWall, seedCells } from "./follow.ts";
import { SparseGrid } from "./grid.ts";
import { describeWall, type WallPlan } from "./wall.ts";

/** A piece of wall with less area than this many squared cells is a crumb. */
const CRUMB = 9;
const MOST_ROUNDS = 6;

/** The whole surface of an open mesh's wall, and the far side of a closed one's. It may have no triangles. */
export async function traceWall(work: Workspace, mesh: HeapMesh, plan: WallPlan): Promise<HeapMesh> {
  const { thickness, cell, isOpen } = plan;
  const view = viewOf(mesh);
  const wall = await describeWall(work, mesh, plan);
  // The odd margin keeps flat walls at round coordinates off the grid's planes.
  const origin = boundsOf(view.positions).min.map((low) => low - thickness - 3.382 * cell);
  const grid = new SparseGrid(origin as Vector3, cell);
  const depths = isOpen ? [0, thickness] : [thickness];
  const expected = (1.5 * depths.length * plan.area) / cell ** 2;
  const cells = await followWall(work, wall, grid, seedCells(view, grid, depths), expected);
  const polygons = await findPolygons(work, wall, grid, cells);
  const blunted = new Set<number>();
  for (let round = 1; ; round++) {
    const traced = await work.scoped((inner) => meshPolygons(inner, mesh.frame, polygons, plan, blunted, round));
    if (traced) return traced;
  }
}

/** Undefined if creases made triangles cross. Those are added to `blunted`. */
async function meshPolygons(
  work: Workspace,
  frame: Frame,
  polygons: Polygons,
  plan: WallPlan,
  blunted: Set<number>,
  round: number,
): Promise<HeapMesh | undefined> {
  const contour = triangulate(polygons, blunted);
  const { positions, triangles, sources } = pickVertices(contour, wantedVertices(contour, polygons, plan));
  const mesh = heapMeshOf(work, frame, { positions, triangles, normals: angleWeightedNormals(positions, triangles) });
  if (triangles.length === 0 || round === MOST_ROUNDS) return mesh;
  const marks = (await findCrossings(work, mesh)).marks.view;
  const before = blunted.size;
  for (let vertex = 0; vertex < marks.length; vertex++) {
    const added = sources[vertex] - polygons.vertices.length / 8;
    if (marks[vertex] && added >= 0) blunted.add(contour.sources[added]);
  }
  return blunted.size === before ? mesh : undefined;
}

/** Leaves out crumbs, cavities narrower than the wall and, for a closed mesh, whatever was traced in front of it. */
function wantedVertices(
  { positions, triangles }: Contour,
  { vertices }: Polygons,
  plan: WallPlan,
): (vertex: number) => boolean {
  const { thickness, cell, isOpen } = plan;
  const { solids, labels } = findSolids(positions, triangles);
  const votes = new Float64Array(solids.length);
  for (let vertex = 0; vertex < vertices.length / 8; vertex++) votes[labels[vertex]] += vertices[8 * vertex + 3] - 0.5;
  const isWanted = solids.map(
    ({ volume }, part) =>
      (isOpen || votes[part] > 0) && (volume > CRUMB * cell ** 2 * thickness || -volume > thickness ** 3),
  );
  return (vertex) => isWanted[labels[vertex]];
}

/** Whole parts, with their vertices numbered as the triangles come to them. `sources` holds their old numbers. */
function pickVertices(contour: Contour, isWanted: (vertex: number) => boolean) {
  const numbers = new Int32Array(contour.positions.length / 3).fill(-1);
  const sources = new Int32Array(numbers.length);
  const triangles = new Uint32Array(contour.triangles.length);
  let [count, length] = [0, 0];
  for (const vertex of contour.triangles) {
    if (!isWanted(vertex)) continue;
    if (numbers[vertex] < 0) {
      sources[count] = vertex;
      numbers[vertex] = count++;
    }
    triangles[length++] = numbers[vertex];
  }
  const positions = new Float32Array(3 * count);
  for (let at = 0; at < positions.length; at++)
    positions[at] = contour.positions[3 * sources[Math.floor(at / 3)] + (at % 3)];
  return { positions, triangles: triangles.subarray(0, length), sources };
}
