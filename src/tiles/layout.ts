// Divides all of space into boxes that hold about equally many points. A tile is a box with the points in and near it.

import type { Bounds } from "../cloud/bounds.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import type { Density } from "./survey.ts";

/** A tree of planes at right angles to the axes, with a number at each leaf. */
interface Fork {
  axis: number;
  at: number;
  low: Branch;
  high: Branch;
}
type Branch = Fork | number;

/** How far a tile reaches past its box: so many of the spacings there, and a length. */
export interface Overlap {
  spacings: number;
  length: number;
}

/** Tiles are planned this full, since the planes are moved to where they cut least. */
const FULLNESS = 0.85;
/** The share of a tile's points over which a plane may move, and over which the crowd at a plane is measured. */
const [LEEWAY, WINDOW] = [0.12, 0.02];
const FEWEST_PROBES = 64;
const PROBES_IN_A_REGION = 24;

/** Lengths are in the frame's units. */
export class Layout {
  /** The outer ones are endless. */
  readonly boxes: Bounds[] = [];
  /** About how many points the fullest tile holds. */
  fullest = 0;
  /** The tiles that the last `find` found. */
  readonly found: number[] = [];
  private readonly tiles: Branch;
  private readonly margins: Branch;
  private readonly probes: Float32Array;

  constructor(
    private readonly density: Density,
    private readonly capacity: number,
    private readonly overlap: Overlap,
  ) {
    this.probes = density.probes;
    const all = Uint32Array.from({ length: this.probes.length / 4 }, (_, probe) => probe);
    this.margins = this.mapMargins(all);
    const margins = Float32Array.from(all, (probe) => this.marginAt(this.probes, 4 * probe));
    const endless = Number.POSITIVE_INFINITY;
    this.tiles = this.divide(all, margins, { min: [-endless, -endless, -endless], max: [endless, endless, endless] });
  }

  /** Lists in `found` the tiles that hold the point at a place in `lanes`, and returns how many they are. */
  find(lanes: Float32Array, at: number): number {
    return this.visit(this.tiles, lanes, at, this.marginAt(lanes, at), 0);
  }

  private visit(start: Branch, lanes: Float32Array, at: number, margin: number, before: number): number {
    let [branch, count] = [start, before];
    while (typeof branch !== "number") {
      const past = lanes[at + branch.axis] - branch.at;
      if (Math.abs(past) <= margin) count = this.visit(past < 0 ? branch.high : branch.low, lanes, at, margin, count);
      branch = past < 0 ? branch.low : branch.high;
    }
    this.found[count] = branch;
    return count + 1;
  }

  private marginAt(lanes: Float32Array, at: number): number {
    let branch = this.margins;
    while (typeof branch !== "number") branch = lanes[at + branch.axis] < branch.at ? branch.low : branch.high;
    return branch;
  }

  /** A scan can be a hundred times as dense by the scanner as far from it, so each region has its own margin. */
  private mapMargins(members: Uint32Array): Branch {
    const few = spreadIndices(members.length, 2000).map((at) => members[at]);
    const spacings = this.sorted(few, 3);
    const part = (share: number): number => spacings[Math.floor(share * (spacings.length - 1))];
    const margin = this.overlap.spacings * part(0.75) + this.overlap.length;
    if (members.length < 2 * PROBES_IN_A_REGION || part(0.999) < 1.6 * part(0.75)) return margin;
    const axis = this.longestAxis(members);
    const at = quantile(this.sorted(few, axis), 0.5);
    const [low, high] = [true, false].map((isLow) =>
      members.filter((probe) => this.probes[4 * probe + axis] < at === isLow),
    );
    if (low.length === 0) return margin;
    return { axis, at, low: this.mapMargins(low), high: this.mapMargins(high) };
  }

  /** `members` are the probes in the box and its overlap. */
  private divide(members: Uint32Array, margins: Float32Array, box: Bounds): Branch {
    const { probes, weight } = this.density;
    const inside = members.filter((probe) => depthIn(box, probes, 4 * probe) <= 0);
    const tiles = Math.ceil((members.length * weight) / (FULLNESS * this.capacity));
    const isSplit = members.length * weight > this.capacity && inside.length >= FEWEST_PROBES;
    for (const share of isSplit ? [Math.floor(tiles / 2) / tiles, 0.5] : []) {
      const axis = this.longestAxis(inside);
      const at = choosePlane(this.sorted(inside, axis), share, 1 / tiles);
      const [low, high] = [1, -1].map((side) =>
        members.filter((probe) => side * (probes[4 * probe + axis] - at) <= margins[probe]),
      );
      // A tile that is nearly all overlap gains nothing by a split.
      if (Math.max(low.length, high.length) < 0.93 * members.length) {
        const moved = (corner: Bounds["min"]) => corner.with(axis, at) as Bounds["min"];
        return {
          axis,
          at,
          low: this.divide(low, margins, { ...box, max: moved(box.max) }),
          high: this.divide(high, margins, { ...box, min: moved(box.min) }),
        };
      }
    }
    this.fullest = Math.max(this.fullest, members.length * weight);
    return this.boxes.push(box) - 1;
  }

  private longestAxis(members: Uint32Array): number {
    const few = spreadIndices(members.length, 500).map((at) => members[at]);
    const spans = [0, 1, 2].map((axis) => {
      const values = this.sorted(few, axis);
      const trimmed = Math.floor(0.05 * values.length);
      return values[values.length - 1 - trimmed] - values[trimmed];
    });
    return spans.indexOf(Math.max(...spans));
  }

  private sorted(members: Uint32Array, lane: number): Float32Array {
    const values = new Float32Array(members.length);
    for (let at = 0; at < values.length; at++) values[at] = this.probes[4 * members[at] + lane];
    return values.sort();
  }
}

/**
 * The emptiest place near a share of the way along sorted coordinates. A plane there cuts across the surface: one that
 * lay along a wall would find it on different sides in different tiles. `tile` is the share that one tile holds.
 */
function choosePlane(values: Float32Array, share: number, tile: number): number {
  const window = Math.ceil(WINDOW * tile * values.length);
  const middle = Math.round(share * values.length);
  for (let leeway = Math.ceil(LEEWAY * tile * values.length); ; leeway *= 2) {
    const [first, last] = [Math.max(middle - leeway, window), Math.min(middle + leeway, values.length - 1 - window)];
    const width = (at: number): number => values[at + window] - values[at - window];
    let best = first;
    for (let at = first; at <= last; at++) if (width(at) > width(best)) best = at;
    const usual =
      ((values[Math.floor(0.95 * values.length)] - values[Math.floor(0.05 * values.length)]) * window) / values.length;
    // Where a wall holds all the points in reach, look further.
    if (width(best) > 0.3 * usual || leeway > values.length) return (values[best + window] + values[best - window]) / 2;
  }
}

/** How far the point at a place in `values` lies outside a box, along the worst axis. It is negative inside. */
export function depthIn({ min, max }: Bounds, values: Float32Array, at: number): number {
  const x = Math.max(min[0] - values[at], values[at] - max[0]);
  const y = Math.max(min[1] - values[at + 1], values[at + 1] - max[1]);
  return Math.max(x, y, min[2] - values[at + 2], values[at + 2] - max[2]);
}
