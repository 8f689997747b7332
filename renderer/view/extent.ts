import { Matrix4 } from "three";
import type { Pose } from "../../src/cloud/pose.ts";
import { quantile, spreadIndices } from "../../src/sampling.ts";
import { sharedArray } from "../../src/shared-array.ts";
import type { Vector3 } from "../../src/vector.ts";

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** `length` of `count` indices, in an order in which every prefix is spread evenly over them all. */
export function scatteredOrder(count: number, length: number): Uint32Array {
  return new Uint32Array(length).map((_, at) => ((at * GOLDEN_RATIO) % 1) * count);
}

export function pointAt(positions: ArrayLike<number>, index: number): Vector3 {
  return [positions[3 * index], positions[3 * index + 1], positions[3 * index + 2]];
}

export function samplePoints(positions: ArrayLike<number>, removed?: Uint8Array, limit = 30_000): Vector3[] {
  const indices = Array.from(spreadIndices(positions.length / 3, limit));
  return indices.filter((index) => !removed?.[index]).map((index) => pointAt(positions, index));
}

export interface Extent {
  centre: Vector3;
  /** Half the size along each axis. */
  half: Vector3;
}

/** The box around all but the farthest few points, so that one stray cannot shrink the scan to a dot. */
export function extentOf(sample: Vector3[]): Extent {
  const ends = [0, 1, 2].map((axis) => {
    const values = sample.map((point) => point[axis]);
    return [quantile(values, 0.001), quantile(values, 0.999)];
  });
  return {
    centre: ends.map(([low, high]) => (low + high) / 2) as Vector3,
    half: ends.map(([low, high]) => (high - low) / 2) as Vector3,
  };
}

/** A rough distance between neighbours among `count` points on a surface, from the area that 8 sampled ones cover. */
function roughSpacing(sample: Vector3[], count: number): number {
  const neighbours = 8;
  const radii = Array.from(spreadIndices(sample.length, 64), (index) => {
    const [x, y, z] = sample[index];
    const squares = sample.map((other) => (other[0] - x) ** 2 + (other[1] - y) ** 2 + (other[2] - z) ** 2);
    return Math.sqrt(quantile(squares, Math.min(1, neighbours / sample.length)));
  });
  return quantile(radii, 0.5) * Math.sqrt((Math.PI / neighbours) * (sample.length / count));
}

/** A cloud as it is drawn: single precision about an origin of its own, so that map coordinates do not jitter. */
export interface Drawn {
  origin: Vector3;
  positions: Float32Array;
  half: Vector3;
  radius: number;
  spacing: number;
}

export function drawnFrom(exact: Float64Array): Drawn {
  const sample = samplePoints(exact);
  const { centre: origin, half } = extentOf(sample);
  const positions = sharedArray(Float32Array, exact.length);
  for (let at = 0; at < exact.length; at++) positions[at] = exact[at] - origin[at % 3];
  const radius = Math.hypot(...half) || 1;
  return { origin, positions, half, radius, spacing: roughSpacing(sample, exact.length / 3) || radius / 100 };
}

export function matrixOf(pose: Pose): Matrix4 {
  return new Matrix4().fromArray(pose).transpose();
}

/** A run of points and where it is drawn. Only those that count decide the extent. */
export interface PosedRun {
  start: number;
  count: number;
  pose: Pose;
  counts: boolean;
}

function poseInto(target: Float32Array | Float64Array, exact: ArrayLike<number>, pose: Pose, origin: Vector3): void {
  for (let at = 0; at < exact.length; at += 3) {
    for (let axis = 0, row = 0; axis < 3; axis++, row += 4) {
      const turned = pose[row] * exact[at] + pose[row + 1] * exact[at + 1] + pose[row + 2] * exact[at + 2];
      target[at + axis] = turned + pose[row + 3] - origin[axis];
    }
  }
}

/** The cloud as it is drawn once its runs have moved. */
export function posedDrawn({ spacing }: Drawn, exact: Float64Array, runs: PosedRun[]): Drawn {
  const pointsOf = ({ start, count }: PosedRun) => exact.subarray(3 * start, 3 * (start + count));
  const sample = runs
    .filter(({ counts }) => counts)
    .flatMap((run) => {
      const some = samplePoints(pointsOf(run), undefined, Math.ceil((90_000 * run.count) / exact.length)).flat();
      const posed = new Float64Array(some.length);
      poseInto(posed, some, run.pose, [0, 0, 0]);
      return samplePoints(posed);
    });
  const { centre: origin, half } = extentOf(sample);
  const positions = sharedArray(Float32Array, exact.length);
  for (const run of runs) poseInto(positions.subarray(3 * run.start), pointsOf(run), run.pose, origin);
  return { origin, positions, half, radius: Math.hypot(...half) || 1, spacing };
}
