/** A set of positions, kept in the order in which they were first added. Open addressing over a flat table. */
export class PositionSet {
  count = 0;
  positions = new Float64Array(3 * 1024);
  /** For each slot, one more than the index of its position; zero when it is free. At most half are taken. */
  private slots = new Uint32Array(2048);
  private readonly key = new Float64Array(3);
  private readonly keyWords = new Uint32Array(this.key.buffer);

  /** Tells whether the position was new. */
  add(x: number, y: number, z: number): boolean {
    const { count } = this;
    return this.place(x, y, z) === count;
  }

  /** Adds the position if it is new, and returns its index. */
  place(x: number, y: number, z: number): number {
    if (3 * this.count === this.positions.length) this.grow();
    const slot = this.find(x, y, z);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    const at = 3 * this.count;
    this.positions[at] = x;
    this.positions[at + 1] = y;
    this.positions[at + 2] = z;
    this.slots[slot] = ++this.count;
    return this.count - 1;
  }

  /** The slot that holds the position, or the free one where it belongs. */
  private find(x: number, y: number, z: number): number {
    const { key, keyWords, slots, positions } = this;
    // Adding zero turns -0 into 0.
    key[0] = x + 0;
    key[1] = y + 0;
    key[2] = z + 0;
    let hash = 0;
    for (let word = 0; word < 6; word++) {
      hash = Math.imul(hash ^ keyWords[word], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    hash = Math.imul(hash, 0x85ebca6b);
    const mask = slots.length - 1;
    for (let slot = (hash ^ (hash >>> 16)) & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * (slots[slot] - 1);
      if (at < 0 || (same(positions[at], x) && same(positions[at + 1], y) && same(positions[at + 2], z))) return slot;
    }
  }

  private grow(): void {
    const positions = new Float64Array(2 * this.positions.length);
    positions.set(this.positions);
    this.positions = positions;
    this.slots = new Uint32Array(2 * this.slots.length);
    for (let index = 0; index < this.count; index++) {
      this.slots[this.find(positions[3 * index], positions[3 * index + 1], positions[3 * index + 2])] = index + 1;
    }
  }
}

function same(a: number, b: number): boolean {
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}
