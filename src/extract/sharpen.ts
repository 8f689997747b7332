import { Bytes, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { MEDIUM } from "../compute/workspace.ts";
import type { Field } from "../implicit/field.ts";
import { describeField } from "../implicit/field.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import { allocateMesh } from "../mesh/heap-mesh.ts";

export interface Sharpened {
  mesh: HeapMesh;
  /** Not 0 for each vertex on a crease. */
  creases?: Bytes;
}

/** A mesh with edges along the field's creases, and vertices on their corners. It consumes the marched one. */
export async function sharpenMesh(outer: Workspace, field: Field, mesh: HeapMesh, offset: number): Promise<Sharpened> {
  if (!field.creases) return { mesh };
  return outer.scoped(async (work) => {
    const { vertexCount, triangleCount } = work.consume(mesh);
    const [isNear, snapped] = [0, 1].map(() => work.zeroed(Bytes, vertexCount));
    const sharpening = work.record("Sharpening", { field: describeField(work, field), offset, mesh, isNear });
    await work.each("assignFaces", vertexCount, 2 * MEDIUM, sharpening);
    const most = work.kernels.listBentEdges(sharpening, null);
    if (most === 0) return { mesh };
    const bits = Math.ceil(Math.log2(most + 1)) + 1;
    const cuts = work.record("Cuts", {
      count: 0,
      bits,
      slots: work.allocate(Integers, 2 ** bits),
      ends: work.allocate(Integers, 2 * most),
      points: work.allocate(Vectors, most),
      vertices: work.zeroed(Integers, most),
    });
    cuts.slots.view.fill(-1);
    cuts.count = work.kernels.listBentEdges(sharpening, cuts);
    await work.each("cutEdges", cuts.count, MEDIUM, sharpening, cuts);
    const numbers = work.allocate(Integers, vertexCount);
    work.kernels.snapEnds(mesh, cuts, numbers, snapped);
    const total = work.kernels.numberCuts(sharpening, cuts, numbers);
    // A cut side adds a triangle, and three of them may add a corner with two more.
    const corners = Math.ceil((2 * (total - vertexCount)) / 3);
    const sharp = allocateMesh(work, mesh.frame, total + corners, triangleCount + 2 * (total - vertexCount + corners));
    const creases = work.zeroed(Bytes, total + corners);
    Object.assign(sharp, { vertexCount: total, triangleCount: 0, parts: mesh.parts });
    work.kernels.splitAtCuts(sharpening, cuts, numbers, snapped, sharp, creases);
    return { mesh: sharp, creases };
  });
}
