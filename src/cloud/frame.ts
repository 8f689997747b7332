import { InputError } from "../errors.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import type { Vector3 } from "../vector.ts";

/** The engine works in single precision, near 0 and at a size near 1: a point is (coordinates − origin) / scale. */
export interface Frame {
  origin: Vector3;
  /** A power of two, so that scaling rounds nothing. */
  scale: number;
}

/** Coordinates are held within this, so that a wild point's squared distance stays finite. */
const FARTHEST = 1e6;

/** Centres on the bulk of the points, whatever outliers there are. */
export function chooseFrame(positions: Float64Array): Frame {
  const sample = spreadIndices(positions.length / 3, 501);
  const columns = [0, 1, 2].map((axis) => Float64Array.from(sample, (point) => positions[3 * point + axis]));
  const origin = columns.map((column) => quantile(column, 0.5)) as Vector3;
  let size = Math.max(...columns.map((column) => quantile(column, 0.98) - quantile(column, 0.02)));
  if (!(size > 0)) size = positions.reduce((most, value, at) => Math.max(most, Math.abs(value - origin[at % 3])), 0);
  if (size > 1e30 || (size > 0 && size < 1e-30)) {
    throw new InputError(`The cloud is ${size.toPrecision(1)} across, and a mesh can only be from 1e-30 to 1e30.`);
  }
  return { origin, scale: powerOfTwoNear(size) };
}

export function powerOfTwoNear(size: number): number {
  return size > 0 && Number.isFinite(size) ? 2 ** Math.round(Math.log2(size)) : 1;
}

/** Writes x, y, z triples as the kernels' points, which have a fourth lane. */
export function intoFrame({ origin, scale }: Frame, positions: ArrayLike<number>, points: Float32Array): void {
  const [x, y, z] = origin;
  const factor = 1 / scale;
  for (let point = 0, count = positions.length / 3; point < count; point++) {
    let u = (positions[3 * point] - x) * factor;
    let v = (positions[3 * point + 1] - y) * factor;
    let w = (positions[3 * point + 2] - z) * factor;
    const distance = Math.abs(u) + Math.abs(v) + Math.abs(w);
    if (!(distance < FARTHEST)) {
      if (!Number.isFinite(distance)) throw new InputError("A point has a coordinate that is not a finite number.");
      u *= FARTHEST / distance;
      v *= FARTHEST / distance;
      w *= FARTHEST / distance;
    }
    points[4 * point] = u;
    points[4 * point + 1] = v;
    points[4 * point + 2] = w;
    points[4 * point + 3] = 0;
  }
}
