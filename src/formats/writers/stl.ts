import type { Mesh } from "../../mesh/mesh.ts";
import { unitNormal } from "../../mesh/triangle-normal.ts";
import { PositionSet } from "../common/position-set.ts";
import { binaryRows } from "./binary-rows.ts";
import { type Placement, shiftedOrigin } from "./placement.ts";
import { textChunk, textRows } from "./text-buffer.ts";

/** STL holds single precision, so a far mesh is moved by the placement's shift, which the title records. */
export function* meshAsStl(mesh: Mesh, placement: Placement, ascii: boolean): Generator<Uint8Array> {
  yield stlHeader(placement, ascii, mesh.triangles.length / 3);
  yield* stlFacets(distinctPositions(mesh, placement), mesh.triangles, placement, ascii);
  if (ascii) yield stlFooter(placement);
}

function titleOf({ isFar, shift }: Placement): string {
  return isFar ? `Zeroset offset ${shift.join(" ")}` : "Zeroset";
}

export function stlHeader(placement: Placement, ascii: boolean, count: number): Uint8Array {
  if (ascii) return textChunk([`solid ${titleOf(placement)}`]);
  const header = new Uint8Array(84);
  new TextEncoder().encodeInto(titleOf(placement).padEnd(80), header.subarray(0, 80));
  new DataView(header.buffer).setUint32(80, count, true);
  return header;
}

/** Only text has one. */
export function stlFooter(placement: Placement): Uint8Array {
  return textChunk([`endsolid ${titleOf(placement)}`]);
}

export function stlFacets(
  positions: Float32Array,
  triangles: Uint32Array,
  placement: Placement,
  ascii: boolean,
): Generator<Uint8Array> {
  const count = triangles.length / 3;
  const normal = new Float64Array(3);
  const findNormal = (triangle: number): number =>
    unitNormal(positions, triangles[3 * triangle], triangles[3 * triangle + 1], triangles[3 * triangle + 2], normal);
  if (ascii) {
    return textRows(count, (out, triangle) => {
      findNormal(triangle);
      out.text("facet normal ").triple(normal, 0, 6).text("\nouter loop\n");
      for (let corner = 0; corner < 3; corner++) {
        out
          .text("vertex ")
          .triple(positions, triangles[3 * triangle + corner], placement.decimals + 1)
          .text("\n");
      }
      out.text("endloop\nendfacet\n");
    });
  }
  return binaryRows(count, 50, (view, start, end) => {
    for (let triangle = start, at = 0; triangle < end; triangle++, at += 2) {
      findNormal(triangle);
      for (let axis = 0; axis < 3; axis++, at += 4) view.setFloat32(at, normal[axis], true);
      for (let corner = 0; corner < 3; corner++) {
        const from = 3 * triangles[3 * triangle + corner];
        for (let axis = 0; axis < 3; axis++, at += 4) view.setFloat32(at, positions[from + axis], true);
      }
    }
  });
}

/**
 * STL has no indices: a reader joins corners that have the same position. Two vertices that round to one position
 * would pinch the surface, so the later one is moved by the least step that a float can show.
 */
export function distinctPositions(mesh: Mesh, placement: Placement): Float32Array {
  const origin = shiftedOrigin(mesh, placement);
  const positions = new Float32Array(mesh.positions.length);
  const seen = new PositionSet();
  const leastStep = 10 ** -placement.decimals;
  for (let at = 0; at < positions.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) positions[at + axis] = origin[axis] + mesh.positions[at + axis];
    for (let turn = 0; !seen.add(positions[at], positions[at + 1], positions[at + 2]) && turn < 1000; turn++) {
      const index = at + (turn % 3);
      positions[index] += Math.max(Math.abs(positions[index]) * 2 ** -23, leastStep);
    }
  }
  return positions;
}
