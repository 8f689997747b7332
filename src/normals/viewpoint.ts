import type { Vector3 } from "../vector.ts";

/** An even sample of a cloud whose normals agree within each part. */
export interface OrientedSample {
  points: Vector3[];
  normals: Vector3[];
  parts: number[];
}

const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

function mean(vectors: Vector3[]): Vector3 {
  return [0, 1, 2].map((axis) => vectors.reduce((sum, vector) => sum + vector[axis], 0) / vectors.length) as Vector3;
}

/** 1 if every part can be turned to face the place wholly, and near 0 if half of each would face away. */
function visibility({ points, normals, parts }: OrientedSample, place: Vector3): number {
  const votes = new Map<number, number>();
  for (let index = 0; index < points.length; index++) {
    const vote = Math.sign(dot(normals[index], place) - dot(normals[index], points[index]));
    votes.set(parts[index], (votes.get(parts[index]) ?? 0) + vote);
  }
  return [...votes.values()].reduce((sum, vote) => sum + Math.abs(vote), 0) / points.length;
}

/** Walls, floors and ceilings make many normals parallel. On a ball, 2% of pairs are. */
function isRoomLike({ normals }: OrientedSample): boolean {
  const partner = (index: number): Vector3 => normals[(index * 7919 + 1) % normals.length];
  return normals.filter((normal, index) => Math.abs(dot(normal, partner(index))) > 0.98).length > 0.1 * normals.length;
}

/**
 * Guesses where an open scan was taken from: the file's origin, where a scanner leaves itself; far off in the direction
 * that the scan faces; or all over the inside of a room. Undefined for an object that was scanned all round.
 */
export function guessViewpoint(sample: OrientedSample, fileOrigin: Vector3): Vector3 | "inside" | undefined {
  const centre = mean(sample.points);
  const offset = (point: Vector3): number => Math.hypot(...point.map((value, axis) => value - centre[axis]));
  const radius = Math.max(...sample.points.map(offset));
  const facing = mean(sample.normals);
  const strength = Math.hypot(...facing);
  // Ground faces up, whatever its hills and hollows suggest.
  const isGround = strength > 0.4 && Math.abs(facing[2]) > 0.9 * strength;
  const reach = ((isGround ? Math.sign(facing[2]) : 1) * 100 * radius) / (strength || 1);
  const far = centre.map((value, axis) => value + reach * facing[axis]) as Vector3;
  const fromFar = visibility(sample, far);
  const isRoom = isRoomLike(sample);
  const fromOrigin = offset(fileOrigin) < 20 * radius ? visibility(sample, fileOrigin) : 0;
  // The origin of a model tends to be its middle, and that of a map a corner. Neither looks a surface in the face.
  const squarely = Math.abs(dot(facing, fileOrigin) - dot(facing, centre)) > 0.5 * strength * offset(fileOrigin);
  const mayBeScanner = offset(fileOrigin) > radius ? squarely : isRoom && strength < 0.9;
  if (mayBeScanner && fromOrigin > Math.max(0.8, fromFar - 0.01)) return fileOrigin;
  if (fromFar > 0.8 || isGround) return far;
  // From outside, nobody sees a floor as well as a ceiling.
  return isRoom && strength < 0.12 ? "inside" : undefined;
}
