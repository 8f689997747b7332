import KDBush from "kdbush";
import { type Clipping, isClipped } from "./visibility.ts";

/** x and y in CSS pixels from the top left of the canvas. */
export type Pixel = [x: number, y: number];
export type Rectangle = [left: number, top: number, right: number, bottom: number];

/** The points as they appear on screen. */
export interface Projection extends Clipping {
  positions: Float32Array;
  removed: Uint8Array;
  /** Column-major, from the positions to clip space. */
  toClip: number[];
  width: number;
  height: number;
}

export function boundsOf(pixels: Pixel[]): Rectangle {
  const [xs, ys] = [pixels.map(([x]) => x), pixels.map(([, y]) => y)];
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}

/** For each row of pixels, where the outline crosses it. A point is inside if an odd number lie to its left. */
function crossingsByRow(outline: Pixel[], top: number, bottom: number): number[][] {
  return Array.from({ length: bottom - top + 1 }, (_, row) => {
    const y = top + row + 0.5;
    return outline.flatMap(([x1, y1], at) => {
      const [x2, y2] = outline[(at + 1) % outline.length];
      return y1 > y === y2 > y ? [] : [x1 + ((y - y1) / (y2 - y1)) * (x2 - x1)];
    });
  });
}

/** A kd-tree over the visible points that fall in one rectangle of the screen. */
export class ScreenIndex {
  private readonly tree: KDBush;
  private readonly indices: Uint32Array;
  /** x, y and depth for each of `indices`. */
  private readonly places: Float32Array;

  constructor(projection: Projection, [left, top, right, bottom]: Rectangle) {
    const { positions, removed, toClip: m, width, height } = projection;
    this.indices = new Uint32Array(removed.length);
    this.places = new Float32Array(positions.length);
    let count = 0;
    for (let point = 0; point < removed.length; point++) {
      const x = positions[3 * point];
      const y = positions[3 * point + 1];
      const z = positions[3 * point + 2];
      const depth = m[3] * x + m[7] * y + m[11] * z + m[15];
      if (removed[point] || depth <= 0 || isClipped(projection, x, y, z)) continue;
      const column = (0.5 + (0.5 * (m[0] * x + m[4] * y + m[8] * z + m[12])) / depth) * width;
      const row = (0.5 - (0.5 * (m[1] * x + m[5] * y + m[9] * z + m[13])) / depth) * height;
      if (column < left || column > right || row < top || row > bottom) continue;
      this.places[3 * count] = column;
      this.places[3 * count + 1] = row;
      this.places[3 * count + 2] = depth;
      this.indices[count++] = point;
    }
    // Large leaves: the tree answers a handful of queries, so the time to build it is what counts.
    this.tree = new KDBush(count, Math.min(Math.max(64, count >> 6), 65535), Float32Array);
    for (let item = 0; item < count; item++) this.tree.add(this.places[3 * item], this.places[3 * item + 1]);
    this.tree.finish();
  }

  /** The points inside the outline, hidden behind others or not. */
  inside(outline: Pixel[]): Uint32Array {
    const bounds = boundsOf(outline);
    const top = Math.floor(bounds[1]);
    const rows = crossingsByRow(outline, top, Math.ceil(bounds[3]));
    const items = this.tree.range(...bounds).filter((item) => {
      let inside = false;
      for (const crossing of rows[Math.floor(this.places[3 * item + 1]) - top]) {
        if (crossing < this.places[3 * item]) inside = !inside;
      }
      return inside;
    });
    return new Uint32Array(items).map((item) => this.indices[item]);
  }

  /** Of the points within `radius` that lie on the frontmost surface there, the one nearest the pixel. */
  pick([x, y]: Pixel, radius: number): number | null {
    const near = this.tree.within(x, y, radius);
    const depthOf = (item: number) => this.places[3 * item + 2];
    const distanceOf = (item: number) => Math.hypot(this.places[3 * item] - x, this.places[3 * item + 1] - y);
    const front = near.reduce((least, item) => Math.min(least, depthOf(item)), Number.POSITIVE_INFINITY);
    const [best] = near.filter((item) => depthOf(item) <= front * 1.01).sort((a, b) => distanceOf(a) - distanceOf(b));
    return best === undefined ? null : this.indices[best];
  }
}
