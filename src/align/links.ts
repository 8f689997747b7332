// Holds scans against each other, many pairs in one pass, and reads what the kernels summed.

import { composePoses, invertPose, type Pose } from "../cloud/pose.ts";
import { Doubles, Floats, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import type { Vector3 } from "../vector.ts";
import { writeColumns } from "./motion.ts";
import type { AlignedScan } from "./scans.ts";

/** A scan, and the pose that takes it into a frame that it shares with others. */
export interface Member {
  scan: AlignedScan;
  pose: Pose;
}

export interface Link {
  moving: Member;
  fixed: Member;
  /** How many of the moving scan's points to try: its first probes, or if there are not so many, all over its surface. */
  points: number;
  /** The distance at which a point no longer counts. */
  limit: number;
}

/** As in the kernels. */
const [PULL, MOMENTS, SQUARES, MATCHED, OPPOSED, SUMS] = [21, 27, 37, 38, 39, 40];

const triangular = (row: number, column: number): number =>
  row < column ? triangular(column, row) : (row * (row + 1)) / 2 + column;

/** Weighted sums over matched points, in the shared frame. Those of several links can be added. */
export class Sums {
  constructor(private readonly values: Float64Array = new Float64Array(SUMS)) {}

  /** A link that runs the other way pulls the other way. */
  add(other: Sums, isReversed = false): this {
    for (let at = 0; at < SUMS; at++) {
      this.values[at] += isReversed && at >= PULL && at < MOMENTS ? -other.values[at] : other.values[at];
    }
    return this;
  }

  get matched(): number {
    return this.values[MATCHED];
  }

  get opposed(): number {
    return this.values[OPPOSED];
  }

  get residual(): number {
    return Math.sqrt(this.values[SQUARES] / this.moment(3, 3));
  }

  get centre(): Vector3 {
    return [0, 1, 2].map((axis) => this.moment(3, axis) / this.moment(3, 3)) as Vector3;
  }

  /** The gradient of half the sum of squared distances, by the six numbers of a small motion. */
  pull(row: number): number {
    return this.values[PULL + row];
  }

  /** The quadratic form that says how far a small motion takes the points off the surface, */
  stiffness(row: number, column: number): number {
    return this.values[triangular(row, column)];
  }

  /** and the one that says how far it moves them at all. */
  inertia(row: number, column: number): number {
    if (row < column) return this.inertia(column, row);
    if (column >= 3) return row === column ? this.moment(3, 3) : 0;
    if (row < 3) {
      const trace = this.moment(0, 0) + this.moment(1, 1) + this.moment(2, 2);
      return (row === column ? trace : 0) - this.moment(row, column);
    }
    const axis = row - 3;
    return axis === column ? 0 : ((axis + 1) % 3 === column ? 1 : -1) * this.moment(3, 3 - axis - column);
  }

  /** Stiffness plus a multiple of inertia, as a 6 × 6 matrix. */
  matrix(inertia: number): Float64Array {
    const matrix = new Float64Array(36);
    for (let row = 0; row < 6; row++) {
      for (let column = 0; column < 6; column++) {
        matrix[6 * row + column] = this.stiffness(row, column) + inertia * this.inertia(row, column);
      }
    }
    return matrix;
  }

  /** Of x, y, z and 1. */
  private moment(row: number, column: number): number {
    return this.values[MOMENTS + triangular(row, column)];
  }
}

export function runLinks(outer: Workspace, kernel: "sumLinks" | "judgeLinks", links: readonly Link[]): Promise<Sums[]> {
  return outer.scoped(async (work) => {
    const scans = [...new Set(links.flatMap(({ moving, fixed }) => [moving.scan, fixed.scan]))];
    const numbers = new Map(scans.map((scan, number) => [scan, number]));
    const record = work.record("Links", {
      scans: work.list(scans.map((scan) => scan.record)),
      plans: work.allocate(Integers, 3 * links.length),
      motions: work.allocate(Vectors, 8 * links.length),
      limits: work.copy(
        Floats,
        links.map(({ limit }) => limit),
      ),
      sums: work.allocate(Doubles, SUMS * links.length),
    });
    const [plans, motions] = [record.plans.view, record.motions.view];
    for (const [link, { moving, fixed, points }] of links.entries()) {
      const { probeCount, surface } = moving.scan.record;
      const count = Math.min(points, kernel === "judgeLinks" ? probeCount : surface.tree.count);
      plans.set([numbers.get(moving.scan) ?? 0, numbers.get(fixed.scan) ?? 0, count], 3 * link);
      writeColumns(composePoses(invertPose(fixed.pose), moving.pose), motions, 32 * link);
      writeColumns(fixed.pose, motions, 32 * link + 16);
    }
    await work.each(kernel, links.length, Math.ceil(links.length / 256), record);
    const sums = record.sums.view.slice();
    return links.map((_, link) => new Sums(sums.subarray(SUMS * link, SUMS * (link + 1))));
  });
}

/** How far apart two scans may lie and still be the same surface: their noise, and a little for the scanner's warp. */
export function toleranceOf(first: AlignedScan, second: AlignedScan): number {
  return Math.max(Math.min(first.slack, second.slack), 2 * Math.hypot(first.noise, second.noise));
}
