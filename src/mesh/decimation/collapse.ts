// Edge collapses that keep the topology, by the link condition of Dey, Edelsbrunner, Guha and Nekhayev 1999.

import type { Mesh } from "../mesh.ts";
import { unitNormal } from "../triangle-normal.ts";
import { cornerAfter, type Fans, fansOf, hasHalfEdge } from "./fans.ts";
import { Quadrics } from "./quadrics.ts";

/** In a triangle's first corner, marks it as gone. */
const GONE = 0xffffffff;
/** A pass tries at most this share of the edges, the cheapest, so that costs are refreshed before dearer ones go. */
const PASS_SHARE = 1 / 3;

/** Calls `work` on consecutive ranges of `count` items, and may pause between them. */
export type Slicer = (count: number, work: (start: number, end: number) => void) => Promise<void>;

/** Collapses the edges of a mesh in place, in passes. Vertices that are removed stay in its arrays, unused. */
export class Collapser {
  indices: Uint32Array;
  private fans: Fans;
  private readonly quadrics: Quadrics;
  private readonly isOnRim: Uint8Array;
  /** Marks the neighbours of one vertex with a number that is used only once. */
  private readonly marks: Uint32Array;
  private mark = 0;
  private readonly before = new Float64Array(3);
  private readonly after = new Float64Array(3);

  private constructor(
    private readonly mesh: Mesh,
    private readonly inSlices: Slicer,
  ) {
    const vertices = mesh.positions.length / 3;
    this.indices = mesh.triangles;
    this.fans = fansOf(this.indices, vertices);
    this.quadrics = new Quadrics(mesh.positions);
    this.marks = new Uint32Array(vertices);
    this.isOnRim = new Uint8Array(vertices);
  }

  static async over(mesh: Mesh, inSlices: Slicer): Promise<Collapser> {
    const collapser = new Collapser(mesh, inSlices);
    const { quadrics, indices, fans, isOnRim } = collapser;
    await inSlices(indices.length / 3, (start, end) => quadrics.addTriangles(indices, fans, start, end, isOnRim));
    return collapser;
  }

  /**
   * Removes up to `excess` triangles, or one more, and tells whether it removed any. No triangle turns by more than
   * the angle whose cosine is `leastAgreement`.
   */
  async pass(excess: number, leastAgreement: number): Promise<boolean> {
    const { indices } = this;
    const { ends, order } = await this.rankEdges();
    // The fans of a vertex that has changed are out of date until the next pass.
    const isChanged = new Uint8Array(this.marks.length);
    let tries = Math.ceil(Math.min(PASS_SHARE * order.length, excess));
    let removed = 0;
    await this.inSlices(order.length, (start, end) => {
      for (let rank = start; rank < end && tries > 0 && removed < excess; rank++) {
        const a = ends[2 * order[rank]];
        const b = ends[2 * order[rank] + 1];
        if (isChanged[a] || isChanged[b]) tries--;
        else if (this.keepsTopology(a, b)) {
          this.quadrics.cost(a, b);
          if (this.folds(a, b, leastAgreement) || this.folds(b, a, leastAgreement)) continue;
          removed += this.collapse(a, b);
          isChanged[a] = isChanged[b] = 1;
          tries--;
        }
      }
    });
    this.indices = withoutGone(indices);
    this.fans = fansOf(this.indices, this.marks.length);
    return removed > 0;
  }

  /** The two ends of every edge, and the edges from cheapest to dearest. */
  private async rankEdges(): Promise<{ ends: Uint32Array; order: Uint32Array }> {
    const { indices, isOnRim } = this;
    const ends = new Uint32Array(2 * indices.length);
    const keys = new Uint16Array(indices.length);
    const bits = new DataView(new ArrayBuffer(8));
    let count = 0;
    await this.inSlices(indices.length, (start, end) => {
      for (let corner = start; corner < end; corner++) {
        const a = indices[corner];
        const b = indices[corner % 3 === 2 ? corner - 2 : corner + 1];
        if (a > b && !(isOnRim[a] && isOnRim[b] && !hasHalfEdge(indices, this.fans, b, a))) continue;
        // The exponent and five bits more rank a cost to within 3%, at any scale.
        bits.setFloat64(0, this.quadrics.cost(a, b));
        keys[count] = bits.getUint32(0) >>> 15;
        ends[2 * count] = a;
        ends[2 * count++ + 1] = b;
      }
    });
    return { ends, order: countingOrder(keys.subarray(0, count)) };
  }

  /** The ends may share no neighbour but the far corners of the edge's own triangles. */
  private keepsTopology(a: number, b: number): boolean {
    const { indices, marks } = this;
    const { starts, triangles } = this.fans;
    const mark = ++this.mark;
    let all = 0;
    let onEdge = 0;
    let shared = 0;
    for (let slot = starts[a]; slot < starts[a + 1]; slot++) {
      const first = 3 * triangles[slot];
      if (indices[first] === GONE) continue;
      for (let corner = first; corner < first + 3; corner++) {
        marks[indices[corner]] = mark;
        if (indices[corner] === b) onEdge++;
      }
      all++;
    }
    for (let slot = starts[b]; slot < starts[b + 1]; slot++) {
      const first = 3 * triangles[slot];
      if (indices[first] === GONE) continue;
      for (let corner = first; corner < first + 3; corner++) {
        const vertex = indices[corner];
        if (marks[vertex] !== mark || vertex === a || vertex === b) continue;
        marks[vertex] = 0;
        shared++;
      }
      all++;
    }
    const others = all - 2 * onEdge;
    if (onEdge === 0 || shared !== onEdge) return false;
    // A lone triangle is as small as a part gets, and so is a tetrahedron. An edge from rim to rim would be pinched.
    if (onEdge === 1) return others > 0;
    return this.isOnRim[a] || this.isOnRim[b] ? !(this.isOnRim[a] && this.isOnRim[b]) : others > 2;
  }

  /** Whether moving `vertex` to the quadrics' place would turn over a triangle that it does not share with `other`. */
  private folds(vertex: number, other: number, leastAgreement: number): boolean {
    const { indices, before, after } = this;
    const { positions, normals } = this.mesh;
    const { starts, triangles } = this.fans;
    const { place } = this.quadrics;
    const at = 3 * vertex;
    const x = positions[at];
    const y = positions[at + 1];
    const z = positions[at + 2];
    for (let slot = starts[vertex]; slot < starts[vertex + 1]; slot++) {
      if (indices[3 * triangles[slot]] === GONE) continue;
      const second = cornerAfter(indices, triangles[slot], vertex, 1);
      const third = cornerAfter(indices, triangles[slot], vertex, 2);
      if (second === other || third === other) continue;
      const oldArea = unitNormal(positions, vertex, second, third, before);
      for (let axis = 0; axis < 3; axis++) positions[at + axis] = place[axis];
      unitNormal(positions, vertex, second, third, after);
      positions[at] = x;
      positions[at + 1] = y;
      positions[at + 2] = z;
      // Small turns could add up to a fold, so a triangle may not be turned away from its corners' normals either.
      let turn = 0;
      let oldFacing = 0;
      let newFacing = 0;
      for (let axis = 0; axis < 3; axis++) {
        const outward = (normals[at + axis] + normals[3 * second + axis] + normals[3 * third + axis]) / 3;
        turn += before[axis] * after[axis];
        oldFacing += before[axis] * outward;
        newFacing += after[axis] * outward;
      }
      if ((oldArea > 0 && turn < leastAgreement) || newFacing < Math.min(oldFacing, leastAgreement)) return true;
    }
    return false;
  }

  /** Joins `removed` to `kept` at the quadrics' place, and returns the number of triangles that went. */
  private collapse(kept: number, removed: number): number {
    const { indices } = this;
    const { starts, triangles } = this.fans;
    let gone = 0;
    for (let slot = starts[removed]; slot < starts[removed + 1]; slot++) {
      const first = 3 * triangles[slot];
      if (indices[first] === GONE) continue;
      if (indices[first] === kept || indices[first + 1] === kept || indices[first + 2] === kept) {
        indices[first] = GONE;
        gone++;
      } else
        for (let corner = first; corner < first + 3; corner++) if (indices[corner] === removed) indices[corner] = kept;
    }
    blendVertices(this.mesh, kept, removed, this.quadrics.place);
    this.quadrics.merge(kept, removed);
    this.isOnRim[kept] |= this.isOnRim[removed];
    return gone;
  }
}

function withoutGone(indices: Uint32Array): Uint32Array {
  let length = 0;
  for (let first = 0; first < indices.length; first += 3) {
    if (indices[first] !== GONE) for (let corner = 0; corner < 3; corner++) indices[length++] = indices[first + corner];
  }
  return indices.subarray(0, length);
}

/** The indices of the keys, from the least key up. */
function countingOrder(keys: Uint16Array): Uint32Array {
  const starts = new Uint32Array(2 ** 16 + 1);
  for (let index = 0; index < keys.length; index++) starts[keys[index] + 1]++;
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  const order = new Uint32Array(keys.length);
  for (let index = 0; index < keys.length; index++) order[starts[keys[index]]++] = index;
  return order;
}

/** Moves `kept` to `place`, with the normal and the colour that the edge has nearest to there. */
function blendVertices({ positions, normals, colors }: Mesh, kept: number, removed: number, place: Float64Array): void {
  const to = 3 * kept;
  const from = 3 * removed;
  let along = 0;
  let squaredLength = 0;
  for (let axis = 0; axis < 3; axis++) {
    const edge = positions[from + axis] - positions[to + axis];
    along += edge * (place[axis] - positions[to + axis]);
    squaredLength += edge * edge;
    positions[to + axis] = place[axis];
  }
  const share = squaredLength > 0 ? Math.min(1, Math.max(0, along / squaredLength)) : 0;
  let squaredNormal = 0;
  for (let axis = 0; axis < 3; axis++) {
    normals[to + axis] += share * (normals[from + axis] - normals[to + axis]);
    squaredNormal += normals[to + axis] ** 2;
    if (colors) colors[to + axis] += Math.round(share * (colors[from + axis] - colors[to + axis]));
  }
  for (let axis = 0; axis < 3; axis++) {
    normals[to + axis] = squaredNormal > 1e-6 ? normals[to + axis] / Math.sqrt(squaredNormal) : normals[from + axis];
  }
}
