import { boundsOf } from "../../cloud/bounds.ts";
import type { Workspace } from "../../compute/workspace.ts";
import { InputError } from "../../errors.ts";
import { untangleMesh } from "../../mesh/crossings.ts";
import { allocateMesh, type HeapMesh } from "../../mesh/heap-mesh.ts";
import { findOpposites } from "../../mesh/opposites.ts";
import { findSolids } from "../../mesh/solids.ts";
import { angleWeightedNormals } from "../../mesh/vertex-normals.ts";
import { counted } from "../../wording.ts";
import { areaOf } from "../area.ts";
import { simplifyMesh } from "../simplify.ts";
import { viewOf } from "../views.ts";
import { traceWall } from "./trace.ts";
import type { WallPlan } from "./wall.ts";

/** The area of one side of the wall in squared cells: at least, for accuracy, and at most, for memory. */
const [FEWEST_CELLS, MOST_CELLS] = [30_000, 1_200_000];
/** A wall of an open surface is at least this many cells thick, so that no cell holds both its sides. */
const CELLS_IN_WALL = 1.75;
/** The share of the thickness by which simplifying may move the far side of a closed mesh's wall. */
const SLACK = 0.02;
/** Triangles for the cut edge and the rounded corners of a shell whose mesh has very few. */
const SPARE_TRIANGLES = 10_000;

export interface Thickened {
  mesh: HeapMesh;
  warnings: string[];
}

/** Hollows a solid, or gives an open surface a wall. Lengths are in the cloud's units; `cell` is the mesh's. */
export async function thickenMesh(work: Workspace, length: number, mesh: HeapMesh, cell: number): Promise<Thickened> {
  const plan = planWall(mesh, length, cell);
  const traced = await work.scoped((inner) => traceWall(inner, mesh, plan));
  if (traced.triangleCount === 0) {
    if (plan.isOpen) throw new InputError("The surface is too narrow to be given a wall.");
    return { mesh, warnings: [`A wall of ${length} leaves no room for a cavity, so the solid was not hollowed.`] };
  }
  const light = plan.isOpen
    ? await simplifyMesh(work, traced, 2 * mesh.triangleCount + SPARE_TRIANGLES)
    : await simplifyMesh(work, traced, Number.POSITIVE_INFINITY, SLACK * length);
  const lightView = viewOf(light);
  lightView.normals.set(angleWeightedNormals(lightView.positions, lightView.triangles));
  const shell = plan.isOpen ? light : joined(work, mesh, light);
  const crossings = await untangleMesh(work, shell, { isThorough: true });
  const { positions, triangles } = viewOf(shell);
  // A cavity is no part of its own.
  shell.parts = findSolids(positions, triangles).solids.filter(({ volume }) => volume > 0).length;
  const warning = `The wall passes through itself at ${counted(crossings, "place")}. Try another thickness.`;
  return { mesh: shell, warnings: crossings > 0 ? [warning] : [] };
}

function planWall(mesh: HeapMesh, length: number, meshCell: number): WallPlan {
  const { scale } = mesh.frame;
  const view = viewOf(mesh);
  const thickness = length / scale;
  const opposites = findOpposites(view.triangles, mesh.vertexCount);
  const isOpen = opposites.some((opposite) => opposite < 0);
  const { min, max } = boundsOf(view.positions);
  const size = Math.hypot(...max.map((top, axis) => top - min[axis]));
  if (thickness > size) {
    throw new InputError(
      `A wall of ${length} is thicker than the scan, which is ${Number((size * scale).toPrecision(3))} across. Give it in the scan's units.`,
    );
  }
  // Behind a hollow, the far side is the larger.
  const area = areaOf(view) + 4 * Math.PI * thickness ** 2;
  const [finest, coarsest] = [MOST_CELLS, FEWEST_CELLS].map((cells) => Math.sqrt(area / cells));
  const thinnest = isOpen ? CELLS_IN_WALL * finest : finest;
  if (thickness < thinnest) {
    throw new InputError(
      `A wall of ${length} is too thin for a surface this large. Ask for ${Number((1.06 * thinnest * scale).toPrecision(2))} or more.`,
    );
  }
  const wanted = isOpen ? Math.min(thickness / CELLS_IN_WALL, meshCell / scale) : thickness / 2;
  return { thickness, cell: Math.max(finest, Math.min(coarsest, wanted)), opposites, isOpen, area };
}

function joined(work: Workspace, first: HeapMesh, second: HeapMesh): HeapMesh {
  const vertices = first.vertexCount + second.vertexCount;
  const whole = allocateMesh(work, first.frame, vertices, first.triangleCount + second.triangleCount);
  const [target, head, tail] = [whole, first, second].map(viewOf);
  for (const name of ["positions", "normals", "triangles"] as const) {
    target[name].set(head[name]);
    target[name].set(tail[name], head[name].length);
  }
  for (let at = head.triangles.length; at < target.triangles.length; at++) target.triangles[at] += first.vertexCount;
  return whole;
}
