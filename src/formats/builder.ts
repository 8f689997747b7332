import type { Cloud } from "../cloud/cloud.ts";
import { NEUTRAL_GREY } from "../cloud/merge.ts";
import { InputError } from "../errors.ts";
import type { Layout } from "./layout.ts";
import { LIMITS } from "./limits.ts";
import { grouped } from "./wording.ts";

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
  count = 0;
  positions = new Float64Array(0);
  normals?: Float32Array;
  /** On the file's own scale; among floats, NaN where a point has none. */
  colors?: Channels;
  classes?: Uint8Array;

  /** Binary formats name the narrowest array that holds their colours. */
  constructor(
    readonly layout: Layout,
    private readonly ColorArray: new (length: number) => Channels = Float32Array,
  ) {
    if (layout.normal) this.normals = new Float32Array(0);
    if (layout.color) this.colors = new ColorArray(0);
    if (layout.class !== undefined) this.classes = new Uint8Array(0);
  }

  /** Makes room for `extra` more points. */
  reserve(extra: number): void {
    const needed = this.count + extra;
    const capacity = this.positions.length / 3;
    if (needed <= capacity) return;
    if (needed > LIMITS.points) throw new InputError(`it has more than ${grouped(LIMITS.points)} points.`);
    const size = Math.min(Math.max(needed, 2 * capacity), LIMITS.points);
    this.positions = copied(this.positions, new Float64Array(3 * size));
    this.normals &&= copied(this.normals, new Float32Array(3 * size));
    this.colors &&= copied(this.colors, new this.ColorArray(3 * size));
    this.classes &&= copied(this.classes, new Uint8Array(size));
  }

  /** Adds one point from the fields of its record. */
  add(values: Float64Array): void {
    const at = 3 * this.count;
    if (at === this.positions.length) this.reserve(1024);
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

  finish(colorScale: ColorScale = "auto"): Cloud {
    const cloud: Cloud = { positions: trimmed(this.positions, 3 * this.count) };
    if (this.normals) cloud.normals = trimmed(this.normals, 3 * this.count);
    if (this.colors) cloud.colors = toColorBytes(this.colors, 3 * this.count, colorScale);
    if (this.classes) cloud.classes = trimmed(this.classes, this.count);
    return cloud;
  }
}

export type Values = Float64Array | Channels;

function copied<Target extends Values>(from: Values, to: Target): Target {
  to.set(from);
  return to;
}

function trimmed<Kind extends Values>(values: Kind, length: number): Kind {
  return values.length === length ? values : (values.slice(0, length) as Kind);
}

function toColorBytes(channels: Channels, length: number, scale: ColorScale): Uint8Array {
  if (channels instanceof Uint8Array) return trimmed(channels, length);
  const values = channels.subarray(0, length);
  const factor = 255 / (scale === "auto" ? judgeScale(values) : scale);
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
