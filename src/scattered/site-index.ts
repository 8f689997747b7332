import KDBush from "kdbush";
import { boundsOf } from "../cloud/bounds.ts";
import { sharedArray } from "../shared-array.ts";
import { distanceTo, sidesOf } from "./sites.ts";

const LEAF_SIZE = 16;

/** Finds sites by place, in double precision: with kdbush in the plane, and with a plain kd-tree otherwise. */
export class SiteIndex {
  /** Every site, with neighbours mostly side by side. */
  readonly order: Uint16Array | Uint32Array;
  /** Give this to the constructor to open the same index again, as in a worker. */
  readonly buffer: ArrayBufferLike;
  /** The results of the last search. */
  readonly found: Uint32Array;
  private readonly bush?: KDBush;
  private lastRadius = 0;

  constructor(
    readonly points: Float64Array,
    readonly dimension: number,
    buffer?: ArrayBufferLike,
  ) {
    const count = points.length / 3;
    this.found = new Uint32Array(count);
    if (dimension === 2) {
      this.bush = buffer ? KDBush.from(buffer) : plantBush(points);
      this.order = this.bush.ids;
      this.buffer = this.bush.data;
    } else {
      this.order = buffer ? new Uint32Array(buffer) : sharedArray(Uint32Array, count);
      this.buffer = this.order.buffer;
      if (buffer) return;
      for (let site = 0; site < count; site++) this.order[site] = site;
      this.sort(0, count, 0);
    }
  }

  /** Puts the sites within the radius, its edge included, into `found`, and returns how many there are. */
  within(x: number, y: number, z: number, radius: number): number {
    if (this.bush) return this.bush.withinInto(x, y, radius, this.found);
    return this.search(0, this.order.length, 0, x, y, z, radius, 0);
  }

  /** The `count` nearest sites, or all if there are fewer, nearest first. */
  nearest(x: number, y: number, z: number, count: number): { site: number; distance: number }[] {
    const wanted = Math.min(count, this.order.length);
    // One search mostly follows another close by, so its radius is a good guess. The result does not depend on it.
    let radius = this.lastRadius || Math.hypot(...sidesOf(boundsOf(this.points))) / this.order.length || 1;
    let total = this.within(x, y, z, radius);
    for (let tries = 0; total > 8 * wanted + 16 && tries < 64; tries++) {
      radius /= 2;
      total = this.within(x, y, z, radius);
    }
    while (total < wanted && radius < Infinity) {
      radius *= 1.4;
      total = this.within(x, y, z, radius);
    }
    this.lastRadius = radius;
    return Array.from(this.found.subarray(0, total), (site) => ({
      site,
      distance: distanceTo(this.points, site, x, y, z),
    }))
      .sort((a, b) => a.distance - b.distance || a.site - b.site)
      .slice(0, wanted);
  }

  /** Puts the median along the axis in the middle of the range by quickselect, then does the same to both halves. */
  private sort(start: number, end: number, axis: number): void {
    if (end - start <= LEAF_SIZE) return;
    const { order, points } = this;
    const middle = (start + end) >>> 1;
    for (let low = start, high = end - 1; low < high; ) {
      const pivot = points[3 * order[middle] + axis];
      let left = low;
      let right = high;
      while (left <= right) {
        while (points[3 * order[left] + axis] < pivot) left++;
        while (points[3 * order[right] + axis] > pivot) right--;
        if (left > right) break;
        const kept = order[left];
        order[left++] = order[right];
        order[right--] = kept;
      }
      if (right < middle) low = left;
      if (middle < left) high = right;
    }
    this.sort(start, middle, (axis + 1) % this.dimension);
    this.sort(middle + 1, end, (axis + 1) % this.dimension);
  }

  private search(
    start: number,
    end: number,
    axis: number,
    x: number,
    y: number,
    z: number,
    radius: number,
    before: number,
  ): number {
    const { order, points, found } = this;
    let total = before;
    if (end - start <= LEAF_SIZE) {
      for (let at = start; at < end; at++) {
        if (distanceTo(points, order[at], x, y, z) <= radius) found[total++] = order[at];
      }
      return total;
    }
    const middle = (start + end) >>> 1;
    const past = (axis === 0 ? x : axis === 1 ? y : z) - points[3 * order[middle] + axis];
    const next = (axis + 1) % this.dimension;
    if (past <= radius) total = this.search(start, middle, next, x, y, z, radius, total);
    if (distanceTo(points, order[middle], x, y, z) <= radius) found[total++] = order[middle];
    return -past <= radius ? this.search(middle + 1, end, next, x, y, z, radius, total) : total;
  }
}

function plantBush(points: Float64Array): KDBush {
  const memory = typeof SharedArrayBuffer === "undefined" ? ArrayBuffer : SharedArrayBuffer;
  const bush = new KDBush(points.length / 3, LEAF_SIZE, Float64Array, memory);
  for (let at = 0; at < points.length; at += 3) bush.add(points[at], points[at + 1]);
  return bush.finish();
}
