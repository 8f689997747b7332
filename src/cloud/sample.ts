// An even sample of a cloud whose size is not known beforehand: one point from each stretch of 2, 4, 8... in its order.
// Which points those are depends on their numbers alone, and not on the batches that they come in.

import { type Cloud, pointCount, type Scan } from "./cloud.ts";
import { mergeClouds } from "./merge.ts";
import { selectPoints } from "./select.ts";

interface Piece<Key> {
  key: Key;
  cloud: Cloud;
  /** The number of its first point, and of the one after its last, in the whole cloud. */
  start: number;
  end: number;
  /** It holds the chosen points of stretches of 2^level. */
  level: number;
}

export interface Sampling {
  /** A cloud of up to this many points is kept whole. */
  whole: number;
  /** Of a larger one, between half this many and this many are kept. */
  size: number;
}

export class EvenSample<Key> {
  count = 0;
  private level = 0;
  private pieces: Piece<Key>[] = [];

  constructor(private readonly sampling: Sampling) {}

  get isWhole(): boolean {
    return this.level === 0;
  }

  /** Adds the next points under a key, such as their file. `isLent` arrays are copied if they are needed. */
  add(key: Key, cloud: Cloud, isLent: boolean): void {
    const piece = { key, cloud, start: this.count, end: this.count + pointCount(cloud), level: 0 };
    this.count = piece.end;
    while (this.count > this.sampling.whole && this.count > this.sampling.size * 2 ** this.level) this.level++;
    this.pieces.push(isLent && this.isWhole ? { ...piece, cloud: structuredClone(cloud) } : piece);
    this.pieces = this.pieces.map((each) => (each.level < this.level ? thinned(each, this.level) : each));
  }

  /** Takes back the points that were added last, if they were under this key. */
  retract(key: Key): void {
    this.pieces = this.pieces.filter((piece) => piece.key !== key);
    this.count = this.pieces.at(-1)?.end ?? 0;
  }

  cloudOf(key: Key): Cloud {
    const merged = mergeClouds(this.pieces.filter((piece) => piece.key === key).map(({ cloud }) => cloud));
    return merged.scans ? { ...merged, scans: joined(merged.scans) } : merged;
  }
}

/** The point that stands for a stretch: that of one of its halves, by a toss that no period in the data can follow. */
function chosenIn(stretch: number, level: number): number {
  let chosen = stretch;
  for (let depth = level; depth > 0; depth--) {
    let toss = Math.imul(chosen ^ Math.imul(depth, 0x632be5ab), 0x9e3779b1);
    toss = Math.imul(toss ^ (toss >>> 15), 0x85ebca6b);
    chosen = 2 * chosen + (Math.imul(toss ^ (toss >>> 13), 0xc2b2ae35) >>> 31);
  }
  return chosen;
}

function thinned<Key>(piece: Piece<Key>, level: number): Piece<Key> {
  const { start, end, cloud } = piece;
  const [old, fresh] = [2 ** piece.level, 2 ** level];
  const first = Math.floor(start / old) + Number(chosenIn(Math.floor(start / old), piece.level) < start);
  const keep = new Uint8Array(pointCount(cloud));
  for (let stretch = Math.floor(start / fresh); stretch * fresh < end; stretch++) {
    const chosen = chosenIn(stretch, level);
    if (chosen >= start && chosen < end) keep[Math.floor(chosen / old) - first] = 1;
  }
  return { ...piece, level, cloud: selectPoints(cloud, keep) };
}

/** A scan that came in several batches is one scan. */
function joined(scans: Scan[]): Scan[] {
  const runs: Scan[] = [];
  for (const scan of scans) {
    const last = runs.at(-1);
    const isSame = last?.position.every((value, axis) => value === scan.position[axis]);
    if (last && isSame && last.start + last.count === scan.start) last.count += scan.count;
    else runs.push({ ...scan });
  }
  return runs;
}
