// Garland and Heckbert 1997, "Surface simplification using quadric error metrics".

import { unitNormal } from "../triangle-normal.ts";
import { type Fans, hasHalfEdge } from "./fans.ts";

/** xx, xy, xz, yy, yz, zz of the matrix A, then b and c: the error at p is pᵀAp + 2bᵀp + c. */
const TERMS = 10;
/** How much more a rim's outline counts than the surface beside it. */
const RIM_WEIGHT = 4;
/** Draws a new vertex to the middle of its edge, in the directions in which the surface leaves it free. */
const PULL = 1e-3;
/** On a flat stretch every error is zero; this makes the shortest edges go first there. */
const LENGTH_WEIGHT = 1e-7;

/** For each vertex, the squared distance to the planes of the original triangles that it stands for, by area. */
export class Quadrics {
  /** Where the vertex that `cost` last placed would go. */
  readonly place = new Float64Array(3);
  private readonly terms: Float64Array;

  constructor(private readonly positions: Float32Array) {
    this.terms = new Float64Array((TERMS * positions.length) / 3);
  }

  /** Adds the planes of the triangles from `start` up to `end`, and marks the vertices that it finds on a rim. */
  addTriangles(indices: Uint32Array, fans: Fans, start: number, end: number, isOnRim: Uint8Array): void {
    const { positions } = this;
    const normal = new Float64Array(3);
    for (let first = 3 * start; first < 3 * end; first += 3) {
      const area = unitNormal(positions, indices[first], indices[first + 1], indices[first + 2], normal);
      for (let corner = 0; corner < 3; corner++) {
        const from = indices[first + corner];
        const to = indices[first + ((corner + 1) % 3)];
        this.addPlane(from, normal[0], normal[1], normal[2], area);
        if (hasHalfEdge(indices, fans, to, from)) continue;
        isOnRim[from] = 1;
        // A plane through a rim's edge, square to the surface. The edge's length in its normal makes up the area.
        const [x, y, z] = [0, 1, 2].map((axis) => positions[3 * to + axis] - positions[3 * from + axis]);
        for (const vertex of [from, to]) {
          this.addPlane(
            vertex,
            y * normal[2] - z * normal[1],
            z * normal[0] - x * normal[2],
            x * normal[1] - y * normal[0],
            RIM_WEIGHT,
          );
        }
      }
    }
  }

  /** The error of joining two vertices at the best place, which is left in `place`. */
  cost(a: number, b: number): number {
    const { terms, positions, place } = this;
    const i = TERMS * a;
    const j = TERMS * b;
    const xx = terms[i] + terms[j];
    const xy = terms[i + 1] + terms[j + 1];
    const xz = terms[i + 2] + terms[j + 2];
    const yy = terms[i + 3] + terms[j + 3];
    const yz = terms[i + 4] + terms[j + 4];
    const zz = terms[i + 5] + terms[j + 5];
    const bx = terms[i + 6] + terms[j + 6];
    const by = terms[i + 7] + terms[j + 7];
    const bz = terms[i + 8] + terms[j + 8];
    const edgeX = positions[3 * b] - positions[3 * a];
    const edgeY = positions[3 * b + 1] - positions[3 * a + 1];
    const edgeZ = positions[3 * b + 2] - positions[3 * a + 2];
    const x = positions[3 * a] + edgeX / 2;
    const y = positions[3 * a + 1] + edgeY / 2;
    const z = positions[3 * a + 2] + edgeZ / 2;
    // Half the gradient at the middle, and the step s that solves (A + pull·I) s = -gradient.
    const gx = xx * x + xy * y + xz * z + bx;
    const gy = xy * x + yy * y + yz * z + by;
    const gz = xz * x + yz * y + zz * z + bz;
    const weight = xx + yy + zz;
    const p = xx + PULL * weight;
    const q = yy + PULL * weight;
    const r = zz + PULL * weight;
    const cx = q * r - yz * yz;
    const cxy = xz * yz - xy * r;
    const cxz = xy * yz - xz * q;
    const cyz = xy * xz - p * yz;
    const determinant = p * cx + xy * cxy + xz * cxz;
    const inverse = determinant > 0 ? -1 / determinant : 0;
    const sx = inverse * (cx * gx + cxy * gy + cxz * gz);
    const sy = inverse * (cxy * gx + (p * r - xz * xz) * gy + cyz * gz);
    const sz = inverse * (cxz * gx + cyz * gy + (p * q - xy * xy) * gz);
    place[0] = x + sx;
    place[1] = y + sy;
    place[2] = z + sz;
    const atMiddle = (gx + bx) * x + (gy + by) * y + (gz + bz) * z + terms[i + 9] + terms[j + 9];
    const error = Math.max(0, atMiddle + gx * sx + gy * sy + gz * sz);
    return error + LENGTH_WEIGHT * weight * (edgeX * edgeX + edgeY * edgeY + edgeZ * edgeZ);
  }

  merge(kept: number, removed: number): void {
    for (let term = 0; term < TERMS; term++) this.terms[TERMS * kept + term] += this.terms[TERMS * removed + term];
  }

  /** Adds the plane through a vertex that has the normal x, y, z. */
  private addPlane(vertex: number, x: number, y: number, z: number, weight: number): void {
    const { terms, positions } = this;
    const d = -(x * positions[3 * vertex] + y * positions[3 * vertex + 1] + z * positions[3 * vertex + 2]);
    const at = TERMS * vertex;
    terms[at] += weight * x * x;
    terms[at + 1] += weight * x * y;
    terms[at + 2] += weight * x * z;
    terms[at + 3] += weight * y * y;
    terms[at + 4] += weight * y * z;
    terms[at + 5] += weight * z * z;
    terms[at + 6] += weight * x * d;
    terms[at + 7] += weight * y * d;
    terms[at + 8] += weight * z * d;
    terms[at + 9] += weight * d * d;
  }
}
