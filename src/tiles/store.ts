// The tiles' points on the shelf. A point is four words, x, y and z in the frame and then its colour, and three more for
// its normal if the cloud has any. Each tile keeps the cloud's order, so its scans are still runs.

import { type Cloud, pointCount, type Scan } from "../cloud/cloud.ts";
import { type Frame, intoFrame } from "../cloud/frame.ts";
import { NEUTRAL_GREY } from "../cloud/merge.ts";
import type { Vector3 } from "../vector.ts";
import { depthIn, type Layout } from "./layout.ts";
import type { Shelf } from "./shelf.ts";
import { heapAt } from "./survey.ts";

/** Points that wait for each tile, and that are turned into the frame or read at a time. */
const [WAITING, CHUNK] = [4096, 65_536];
const GREY = NEUTRAL_GREY * 0x010101;

export interface Tile {
  cloud: Cloud;
  /** Not 0 for each point in the tile's own box, and how many those are. */
  isOwn: Uint8Array;
  own: number;
}

interface Bin {
  waiting: Int32Array;
  filled: number;
  count: number;
  scans: Scan[];
}

export function pointBytes({ normals }: Cloud): number {
  return normals ? 28 : 16;
}

export class TileStore {
  /** Points that were left out for lying on a heap. */
  repeats = 0;
  private readonly bins: Bin[];
  private readonly words: number;
  private readonly lanes = new Float32Array(4 * CHUNK);
  private readonly scanners: Set<string>;
  private readonly seenHeaps = new Set<number>();
  private room?: Cloud & { isOwn: Uint8Array };

  /** The sample says what the points have, and which scanners to believe. */
  constructor(
    private readonly shelf: Shelf,
    private readonly layout: Layout,
    private readonly frame: Frame,
    private readonly sample: Cloud,
    private readonly heaps: Vector3[],
  ) {
    this.words = pointBytes(sample) / 4;
    this.bins = layout.boxes.map(() => ({
      waiting: new Int32Array(this.words * WAITING),
      filled: 0,
      count: 0,
      scans: [],
    }));
    this.scanners = new Set(sample.scans?.map(({ position }) => position.join()));
  }

  get counts(): number[] {
    return this.bins.map(({ count }) => count);
  }

  add(batch: Cloud): void {
    let reached = 0;
    for (const { start, count, position } of batch.scans ?? []) {
      if (!this.scanners.has(position.join())) continue;
      this.addRange(batch, reached, start);
      const before = this.counts;
      reached = start + count;
      this.addRange(batch, start, reached);
      for (const [tile, bin] of this.bins.entries()) {
        const last = bin.scans.at(-1);
        const added = bin.count - before[tile];
        if (last?.position.join() === position.join() && last.start + last.count === before[tile]) last.count += added;
        else if (added > 0) bin.scans.push({ start: before[tile], count: added, position });
      }
    }
    this.addRange(batch, reached, pointCount(batch));
  }

  private addRange({ positions, colors, normals }: Cloud, start: number, end: number): void {
    const { layout, lanes, bins, words, heaps } = this;
    const bits = new Int32Array(lanes.buffer);
    const normalBits = normals && new Int32Array(normals.buffer, normals.byteOffset, normals.length);
    for (let first = start; first < end; first += CHUNK) {
      const last = Math.min(first + CHUNK, end);
      intoFrame(this.frame, positions.subarray(3 * first, 3 * last), lanes);
      for (let point = first, at = 0; point < last; point++, at += 4) {
        if (heaps.length > 0 && this.isRepeat(positions, point)) continue;
        const color = colors ? colors[3 * point] | (colors[3 * point + 1] << 8) | (colors[3 * point + 2] << 16) : GREY;
        for (let found = layout.find(lanes, at) - 1; found >= 0; found--) {
          const bin = bins[layout.found[found]];
          const { waiting, filled } = bin;
          waiting[filled] = bits[at];
          waiting[filled + 1] = bits[at + 1];
          waiting[filled + 2] = bits[at + 2];
          waiting[filled + 3] = color;
          for (let word = 4; word < words; word++) waiting[filled + word] = normalBits?.[3 * point + word - 4] ?? 0;
          bin.count++;
          bin.filled += words;
          if (bin.filled === waiting.length) this.flush(layout.found[found]);
        }
      }
    }
  }

  private isRepeat(positions: Float64Array, point: number): boolean {
    const heap = heapAt(this.heaps, positions, point);
    const isRepeat = this.seenHeaps.has(heap);
    if (isRepeat) this.repeats++;
    else if (heap >= 0) this.seenHeaps.add(heap);
    return isRepeat;
  }

  private flush(tile: number): void {
    const bin = this.bins[tile];
    this.shelf.append(`points-${tile}`, bin.waiting.subarray(0, bin.filled));
    bin.filled = 0;
  }

  /** Takes a tile off the shelf. Its arrays are used again for the next one. */
  take(tile: number): Tile {
    this.flush(tile);
    const { count, scans } = this.bins[tile];
    const { words } = this;
    const { origin, scale } = this.frame;
    this.room ??= this.allocate(Math.max(...this.counts));
    const { positions, normals, colors, isOwn } = this.room;
    const box = this.layout.boxes[tile];
    const floats = new Float32Array(words * CHUNK);
    const bytes = new Uint8Array(floats.buffer);
    let own = 0;
    for (let first = 0; first < count; first += CHUNK) {
      const size = Math.min(CHUNK, count - first);
      this.shelf.read(`points-${tile}`, 4 * words * first, floats.subarray(0, words * size));
      for (let point = first, at = 0; point < first + size; point++, at += words) {
        for (let axis = 0; axis < 3; axis++) {
          positions[3 * point + axis] = origin[axis] + scale * floats[at + axis];
          if (colors) colors[3 * point + axis] = bytes[4 * at + 12 + axis];
          if (normals) normals[3 * point + axis] = floats[at + 4 + axis];
        }
        isOwn[point] = Number(depthIn(box, floats, at) <= 0);
        own += isOwn[point];
      }
    }
    this.shelf.remove(`points-${tile}`);
    const cloud = {
      positions: positions.subarray(0, 3 * count),
      normals: normals?.subarray(0, 3 * count),
      colors: colors?.subarray(0, 3 * count),
      scans,
    };
    return { cloud, isOwn: isOwn.subarray(0, count), own };
  }

  private allocate(count: number): Cloud & { isOwn: Uint8Array } {
    return {
      positions: new Float64Array(3 * count),
      normals: this.sample.normals && new Float32Array(3 * count),
      colors: this.sample.colors && new Uint8Array(3 * count),
      isOwn: new Uint8Array(count),
    };
  }
}
