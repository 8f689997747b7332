// What a budget of memory holds. The figures are fitted to the peaks in docs/performance.md.

import { OptionError } from "../errors.ts";
import { mostAutomatic } from "../extract/cell-sizes.ts";
import type { Options } from "../options.ts";
import { MOST_FITTED } from "../prepare/noise-plan.ts";

const MEGABYTE = 2 ** 20;
export const LEAST_MEMORY = 192 * MEGABYTE;
/** The kernels can address no more, so a larger budget changes nothing. */
export const MOST_MEMORY = 4096 * MEGABYTE;

/** The runtime, its threads and the garbage that it has yet to collect. */
const BASE_BYTES = 160 * MEGABYTE;
const POINT_BYTES = { implicit: 270, terrain: 340 };
const TRIANGLE_BYTES = { meshed: 70, simplified: 300 };
/** What the sample leaves in memory while the tiles are worked on. */
const SAMPLE_BYTES = 220;
const MOST_TRIANGLES_A_POINT = 4.5;
/** A larger sample would decide no better, and larger tiles are slower for each point. */
const [MOST_SAMPLED, MOST_IN_TILE] = [2_000_000, 3_000_000];

/** Takes a number of bytes, or text such as "4G", "1.5 GB" or "512MiB". A gigabyte is 1,024 megabytes. */
export function parseMemory(size: unknown): number {
  const [, number, prefix = ""] = /^(\d+\.?\d*|\.\d+)\s*(?:([kmgt])i?)?b?$/i.exec(String(size).trim()) ?? [];
  const bytes = Number(number) * 1024 ** (prefix ? 1 + "kmgt".indexOf(prefix.toLowerCase()) : 0);
  if (bytes >= LEAST_MEMORY) return bytes;
  throw new OptionError(`memory must be a size from ${LEAST_MEMORY / MEGABYTE}M up, such as 2G, not ${String(size)}.`);
}

/** About the most triangles that so many points give, if no cell is set. */
export function trianglesFor(points: number): number {
  return Math.min(1.1 * mostAutomatic(points), MOST_TRIANGLES_A_POINT * points);
}

export class Budget {
  /** The most points that are meshed in one piece, and the most in the sample of a larger cloud. */
  readonly whole: number;
  readonly size: number;
  private readonly spare: number;
  private readonly pointBytes: number;

  constructor(memory: number, surface: Options["surface"]) {
    this.spare = Math.min(memory, MOST_MEMORY) - BASE_BYTES;
    this.pointBytes = POINT_BYTES[surface === "terrain" ? "terrain" : "implicit"];
    let points = MOST_FITTED;
    while (points * this.pointBytes + trianglesFor(points) * TRIANGLE_BYTES.meshed > this.spare) points *= 0.98;
    this.whole = Math.floor(points);
    this.size = Math.min(Math.floor(0.6 * points), MOST_SAMPLED);
  }

  /** The most points in a tile, with its overlap. */
  tilePoints(trianglesAPoint: number): number {
    const bytes = this.pointBytes + trianglesAPoint * TRIANGLE_BYTES.meshed;
    return Math.min(Math.floor((0.8 * (this.spare - this.size * SAMPLE_BYTES)) / bytes), MOST_IN_TILE);
  }

  /** The most triangles that are simplified in one piece. */
  get simplified(): number {
    return Math.floor((0.8 * this.spare) / TRIANGLE_BYTES.simplified);
  }

  /** The most triangles that a format can be given in one piece. */
  get gathered(): number {
    return Math.floor(this.spare / TRIANGLE_BYTES.meshed);
  }
}
