// The area that points cover: their Delaunay triangles less those that span a gap, much like an alpha shape.
import Delaunator from "delaunator";
import { InputError } from "../errors.ts";
import { spreadIndices } from "../sampling.ts";

/** The triangles that are kept, and the length of their longest edge. */
export interface Outline {
  kept: Uint8Array;
  gap: number;
}

/** In multiples of the longest edge of a fairly large triangle: the least gap that is filled, and the default. */
const LEAST_GAP = 2;
const DEFAULT_GAP = 4;
/** By default a triangle is also kept if it is at most this many times as long as the short edges around it. */
const LOCAL_GAP = 7;

export class Triangulation {
  /** x and y for each point. */
  readonly places: Float64Array;
  readonly corners: Uint32Array;
  /** For the edge from each corner to the next, the same edge in the neighbouring triangle, or -1. */
  readonly twins: Int32Array;
  /** The side of the square that a point typically has to itself. */
  readonly spacing: number;
  private readonly longest: Float64Array;
  private readonly shortest: Float64Array;
  private readonly largeEdge: number;
  private automatic?: Outline;

  /** Takes x, y, z triples. Throws if they span no area. */
  constructor(points: Float64Array) {
    this.places = new Float64Array((2 * points.length) / 3).map((_, at) => points[at + (at >> 1)]);
    // Delaunator takes points within 2⁻⁵² of each other as one, so the units must not reach it.
    const [x, y] = this.places;
    const extent = this.places.reduce((most, value, at) => Math.max(most, Math.abs(value - (at % 2 ? y : x))), 0);
    const delaunay = new Delaunator(this.places.map((value, at) => (value - (at % 2 ? y : x)) / (extent || 1)));
    this.corners = delaunay.triangles;
    this.twins = delaunay.halfedges;
    const count = this.corners.length / 3;
    this.longest = new Float64Array(count);
    this.shortest = new Float64Array(count).fill(Infinity);
    for (let edge = 0; edge < 3 * count; edge++) {
      const from = 2 * this.corners[edge];
      const to = 2 * this.corners[nextCorner(edge)];
      const length = Math.sqrt(
        (this.places[to] - this.places[from]) ** 2 + (this.places[to + 1] - this.places[from + 1]) ** 2,
      );
      const triangle = Math.floor(edge / 3);
      this.longest[triangle] = Math.max(this.longest[triangle], length);
      this.shortest[triangle] = Math.min(this.shortest[triangle], length);
    }
    const bySize = [...spreadIndices(count, 20_000)].sort((a, b) => this.longest[a] - this.longest[b]);
    const usual = bySize.slice(0, Math.ceil(0.9 * bySize.length));
    this.largeEdge = this.longest[usual[usual.length - 1]];
    this.spacing = Math.sqrt((2 * usual.reduce((sum, triangle) => sum + this.area(triangle), 0)) / usual.length);
    if (!(this.spacing > 1e-3 * this.largeEdge)) {
      throw new InputError("Seen from above, the points lie on a line or in one place, so they make no terrain.");
    }
  }

  area(triangle: number): number {
    const { places, corners } = this;
    const a = 2 * corners[3 * triangle];
    const b = 2 * corners[3 * triangle + 1];
    const c = 2 * corners[3 * triangle + 2];
    const cross =
      (places[b] - places[a]) * (places[c + 1] - places[a + 1]) -
      (places[c] - places[a]) * (places[b + 1] - places[a + 1]);
    return Math.abs(cross) / 2;
  }

  /**
   * Gaps that the sampling itself leaves are always filled. The default also keeps thinly sampled regions,
   * and every hole that the points enclose, such as the ground under a building.
   */
  outline(gap: "auto" | number): Outline {
    if (gap !== "auto") return this.upTo(Math.max(gap, LEAST_GAP * this.largeEdge));
    this.automatic ??= this.defaultOutline();
    return this.automatic;
  }

  private upTo(gap: number): Outline {
    return { kept: new Uint8Array(this.longest.length).map((_, at) => (this.longest[at] <= gap ? 1 : 0)), gap };
  }

  private defaultOutline(): Outline {
    const { longest, corners } = this;
    const { kept } = this.upTo(DEFAULT_GAP * this.largeEdge);
    const scales = this.localScales();
    for (let corner = 0; corner < corners.length; corner++) {
      const triangle = Math.floor(corner / 3);
      if (longest[triangle] <= LOCAL_GAP * scales[corners[corner]]) kept[triangle] = 1;
    }
    const enclosed = this.outside(kept).map((isOutside) => 1 - isOutside);
    return { kept: enclosed, gap: longest.reduce((most, length, at) => Math.max(most, length * enclosed[at]), 0) };
  }

  /** For each point, the largest among it and its neighbours of the geometric mean of their triangles' short edges. */
  private localScales(): Float64Array {
    const { corners, shortest } = this;
    const sums = new Float64Array(this.places.length / 2);
    const counts = new Uint32Array(sums.length);
    const logarithms = shortest.map(Math.log);
    for (let corner = 0; corner < corners.length; corner++) {
      sums[corners[corner]] += logarithms[Math.floor(corner / 3)];
      counts[corners[corner]]++;
    }
    const own = sums.map((sum, point) => Math.exp(sum / counts[point]));
    const scales = own.slice();
    for (let corner = 0; corner < corners.length; corner++) {
      scales[corners[corner]] = Math.max(scales[corners[corner]], own[corners[nextCorner(corner)]]);
    }
    return scales;
  }

  /** The triangles that can be reached from the hull without crossing a kept one. */
  private outside(kept: Uint8Array): Uint8Array {
    const { twins } = this;
    const reached = new Uint8Array(kept.length);
    const entrances: number[] = [];
    for (let edge = 0; edge < twins.length; edge++) if (twins[edge] < 0) entrances.push(edge);
    for (let edge = entrances.pop(); edge !== undefined; edge = entrances.pop()) {
      const triangle = Math.floor(edge / 3);
      if (edge < 0 || kept[triangle] || reached[triangle]) continue;
      reached[triangle] = 1;
      entrances.push(...twins.subarray(3 * triangle, 3 * triangle + 3));
    }
    return reached;
  }
}

export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);
