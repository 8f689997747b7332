import { InputError } from "../errors.ts";
import { counted, grouped } from "../formats/wording.ts";
import type { Control } from "../report.ts";
import { Collapser, type Slicer } from "./decimation/collapse.ts";
import type { Mesh } from "./mesh.ts";

const SLICE = 2 ** 15;
const BREATH_MILLISECONDS = 100;
/** The cosine of the most that a collapse may turn a triangle. It is loosened only when nothing else can go. */
const AGREEMENTS = [0.3, 0.01, Number.NEGATIVE_INFINITY];

/**
 * Reduces a manifold mesh to at most `budget` triangles. It keeps its parts, handles and holes, so it stays manifold,
 * and closed if it was. A budget that is too small for those is refused.
 *
 * This is not left to meshoptimizer, which is little faster, does not promise a manifold and, as it never moves a vertex, ends
 * three times as far from a curved surface.
 */
export async function decimate(mesh: Mesh, budget: number, control: Control = {}): Promise<Mesh> {
  const given = mesh.triangles.length / 3;
  if (given <= budget) return mesh;
  let left = given;
  let lastBreath = performance.now();
  const inSlices: Slicer = async (count, work) => {
    for (let start = 0; start < count; start += SLICE) {
      control.signal?.throwIfAborted();
      work(start, Math.min(count, start + SLICE));
      if (performance.now() - lastBreath < BREATH_MILLISECONDS) continue;
      control.onProgress?.({ stage: "decimate", fraction: (given - left) / (given - budget) });
      // A turn of the event loop lets a cancellation arrive.
      await new Promise((resolve) => setTimeout(resolve));
      lastBreath = performance.now();
    }
  };

  const copy = withTriangles(mesh, mesh.triangles);
  const collapser = await Collapser.over(copy, inSlices);
  for (const agreement of AGREEMENTS) {
    while (left > budget && (await collapser.pass(left - budget, agreement))) left = collapser.indices.length / 3;
  }
  if (left > budget) {
    throw new InputError(
      `The mesh cannot keep its parts, handles and holes with ${counted(budget, "triangle")}. Ask for ${grouped(left)} or more.`,
    );
  }
  control.onProgress?.({ stage: "decimate", fraction: 1 });
  return withTriangles(copy, collapser.indices);
}

/** A copy of the mesh with other triangles, and only the vertices that they use. */
function withTriangles(mesh: Mesh, indices: Uint32Array): Mesh {
  const renumbered = new Int32Array(mesh.positions.length / 3).fill(-1);
  const kept = new Uint32Array(renumbered.length);
  const triangles = new Uint32Array(indices.length);
  let count = 0;
  for (let corner = 0; corner < indices.length; corner++) {
    const vertex = indices[corner];
    if (renumbered[vertex] < 0) {
      kept[count] = vertex;
      renumbered[vertex] = count++;
    }
    triangles[corner] = renumbered[vertex];
  }
  const gathered = <Values extends Float32Array | Uint8Array>(from: Values, to: Values): Values => {
    for (let at = 0; at < to.length; at++) to[at] = from[3 * kept[(at / 3) | 0] + (at % 3)];
    return to;
  };
  return {
    origin: mesh.origin,
    positions: gathered(mesh.positions, new Float32Array(3 * count)),
    normals: gathered(mesh.normals, new Float32Array(3 * count)),
    triangles,
    ...(mesh.colors && { colors: gathered(mesh.colors, new Uint8Array(3 * count)) }),
  };
}
