import type { Vector3 } from "../../vector.ts";

/** Corner c of a cell is at (c & 1, c >> 1 & 1, c >> 2). A cell is known by its corner 0. */
export const CORNERS = 8;

/** The nodes of an endless grid that have been asked for, numbered in that order. */
export class SparseGrid {
  count = 0;
  /** Three whole numbers for each node. */
  coordinates = new Int32Array(3 * 1024);
  values = new Float32Array(1024);
  /** 1 for each node whose cell has been visited. */
  visits = new Uint8Array(1024);
  /** An open hash table, which holds 1 more than a node's number. */
  private slots = new Int32Array(2 * 1024);

  constructor(
    readonly origin: Vector3,
    readonly cell: number,
  ) {}

  nodeAt(x: number, y: number, z: number): number {
    if (this.count === this.values.length) this.grow();
    const slot = this.slotOf(x, y, z);
    if (this.slots[slot] === 0) {
      this.coordinates[3 * this.count] = x;
      this.coordinates[3 * this.count + 1] = y;
      this.coordinates[3 * this.count + 2] = z;
      this.slots[slot] = ++this.count;
    }
    return this.slots[slot] - 1;
  }

  nodeBeside(node: number, x: number, y: number, z: number): number {
    const { coordinates } = this;
    return this.nodeAt(coordinates[3 * node] + x, coordinates[3 * node + 1] + y, coordinates[3 * node + 2] + z);
  }

  cornerOf(cell: number, corner: number): number {
    return corner === 0 ? cell : this.nodeBeside(cell, corner & 1, (corner >> 1) & 1, corner >> 2);
  }

  /** Writes a node's place and value as a vector of the kernels. */
  store(node: number, vectors: Float32Array, index: number): void {
    for (let axis = 0; axis < 3; axis++) {
      vectors[4 * index + axis] = this.origin[axis] + this.cell * this.coordinates[3 * node + axis];
    }
    vectors[4 * index + 3] = this.values[node];
  }

  private slotOf(x: number, y: number, z: number): number {
    const { slots, coordinates } = this;
    const mixed = Math.imul(x, 0x9e3779b1) + Math.imul(y, 0x85ebca6b) + Math.imul(z, 0xc2b2ae35);
    for (let slot = Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) >>> 4; ; slot++) {
      slot &= slots.length - 1;
      const at = 3 * (slots[slot] - 1);
      if (at < 0 || (coordinates[at] === x && coordinates[at + 1] === y && coordinates[at + 2] === z)) return slot;
    }
  }

  private grow(): void {
    const { coordinates, values, visits, count } = this;
    this.coordinates = new Int32Array(6 * count);
    this.values = new Float32Array(2 * count);
    this.visits = new Uint8Array(2 * count);
    this.slots = new Int32Array(4 * count);
    this.coordinates.set(coordinates);
    this.values.set(values);
    this.visits.set(visits);
    for (let node = 0; node < count; node++) {
      this.slots[this.slotOf(coordinates[3 * node], coordinates[3 * node + 1], coordinates[3 * node + 2])] = node + 1;
    }
  }
}
