import type { Cloud } from "../../cloud/cloud.ts";
import { NEUTRAL_GREY } from "../../cloud/merge.ts";
import { InputError } from "../../errors.ts";
import { grouped } from "../../wording.ts";
import type { Layout } from "./layout.ts";
import { LIMITS } from "./limits.ts";
import { Lessons, type Outlet } from "./outlet.ts";

/** What a reader hands back. Invalid points may still be in the cloud, with NaN for a coordinate. */
export interface Reading {
  cloud: Cloud;
  /** Invalid points that were left out already. */
  invalid?: number;
  notes?: string[];
  warnings?: string[];
  columns?: string;
}

/** The value of a channel at full brightness, or "auto" to judge it from the largest value. */
export type ColorScale = number | "auto";

type Channels = Float32Array | Uint8Array;

/** Collects points in arrays that grow with what has really been read, never with what a header claims. */
export class CloudBuilder {
  /** The points that it holds, and those that have gone to its outlet. */
  count = 0;
  drained = 0;
  lessons = new Lessons();
  positions = new Float64Array(0);
  normals?: Float32Array;
  /** On the file's own scale; among floats, NaN where a point has none. */
  colors?: Channels;
  classes?: Uint8Array;
  flags?: Uint8Array;
  private drain?: { outlet: Outlet; finish: () => Cloud };
  /** Tells its lessons from those of the file's other scans. */
  private scan = 0;

  /** Binary formats name the narrowest array that holds their colours. */
  constructor(
    readonly layout: Layout,
    private readonly ColorArray: new (length: number) => Channels = Float32Array,
  ) {
    if (layout.normal) this.normals = new Float32Array(0);
    if (layout.color) this.colors = new ColorArray(0);
    if (layout.class !== undefined) this.classes = new Uint8Array(0);
  }

  get total(): number {
    return this.drained + this.count;
  }

  /** The most points that it holds at once. */
  get batch(): number {
    return this.drain?.outlet.batch ?? Number.POSITIVE_INFINITY;
  }

  /** From now on it holds one batch at most. `finish` makes a cloud of what it holds, and must leave it fit to go on. */
  drainInto(outlet: Outlet | undefined, finish: () => Cloud, scan = 0): void {
    this.drain = outlet && { outlet, finish };
    this.lessons = outlet?.lessons ?? this.lessons;
    this.scan = scan;
  }

  /** Makes room for the points that a header promises, as far as it may hold them. */
  expect(count: number): void {
    this.reserve(Math.min(count, this.batch));
  }

  /** Makes room for `extra` more points. */
  reserve(extra: number): void {
    const { drain } = this;
    if (drain && this.count > 0 && this.count + extra > drain.outlet.batch) {
      drain.outlet.take(drain.finish());
      this.drained += this.count;
      this.count = 0;
      this.flags?.fill(0);
    }
    const needed = this.count + extra;
    const capacity = this.positions.length / 3;
    if (needed <= capacity) return;
    checkPointCount(needed);
    const size = Math.max(needed, Math.min(Math.max(2 * capacity, 1024), drain?.outlet.batch ?? LIMITS.points));
    this.positions = copied(this.positions, new Float64Array(3 * size));
    this.normals &&= copied(this.normals, new Float32Array(3 * size));
    this.colors &&= copied(this.colors, new this.ColorArray(3 * size));
    this.classes &&= copied(this.classes, new Uint8Array(size));
    this.flags &&= copied(this.flags, new Uint8Array(size));
  }

  /** Adds one point from the fields of its record. */
  add(values: Float64Array): void {
    if (3 * this.count === this.positions.length) this.reserve(1);
    const at = 3 * this.count;
    const { positions, normals, colors, classes, layout } = this;
    const { position, normal, color } = layout;
    for (let axis = 0; axis < 3; axis++) {
      positions[at + axis] = values[position[axis]];
      if (normals && normal) normals[at + axis] = values[normal[axis]];
      if (colors && color) colors[at + axis] = values[color[axis]];
    }
    if (classes && layout.class !== undefined) classes[this.count] = values[layout.class];
    this.count++;
  }

  /** The points that it holds. `colors` may stand in for its own. */
  finish(colorScale: ColorScale = "auto", colors = this.colors): Cloud {
    const { count } = this;
    // A batch is soon done with, and need not give back the room to spare.
    const trimmed = <Kind extends Values>(values: Kind, length: number): Kind =>
      (values.length === length || this.drained > 0 ? values.subarray(0, length) : values.slice(0, length)) as Kind;
    const cloud: Cloud = { positions: trimmed(this.positions, 3 * count) };
    if (this.normals) cloud.normals = trimmed(this.normals, 3 * count);
    if (colors instanceof Uint8Array) cloud.colors = trimmed(colors, 3 * count);
    else if (colors) {
      const values = colors.subarray(0, 3 * count);
      cloud.colors = toColorBytes(
        values,
        colorScale === "auto" ? this.rising("scale", judgeScale(values)) : colorScale,
      );
    }
    if (this.classes) cloud.classes = trimmed(this.classes, count);
    if (this.flags) cloud.flags = trimmed(this.flags, count);
    return cloud;
  }

  /** A verdict on all of its points, drained or held, from one on those that it holds. */
  rising(name: string, value: number): number {
    return this.lessons.rising(`${this.scan} ${name}`, value);
  }
}

export function checkPointCount(count: number, most: number = LIMITS.points): void {
  if (count > most) throw new InputError(`it has more than ${grouped(most)} points.`);
}

export type Values = Float64Array | Channels;

function copied<Target extends Values>(from: Values, to: Target): Target {
  to.set(from);
  return to;
}

function toColorBytes(values: Float32Array, scale: number): Uint8Array {
  const factor = 255 / scale;
  const bytes = new Uint8Array(values.length);
  for (let index = 0; index < values.length; index++) {
    const value = values[index] * factor + 0.5;
    bytes[index] = value >= 255 ? 255 : value >= 0 ? value : value < 0 ? 0 : NEUTRAL_GREY;
  }
  return bytes;
}

/** Files keep colours from 0 to 1, to 255 or to 65535, whatever type they declare. */
function judgeScale(values: Channels): number {
  let largest = 0;
  for (let index = 0; index < values.length; index++) {
    if (values[index] > largest && values[index] <= 65535) largest = values[index];
  }
  // Fractions overshoot a little after colour correction.
  return largest < 2 ? 1 : largest <= 256 ? 255 : 65535;
}
