import type { Cloud } from "../src/cloud/cloud.ts";
import { InputError, OptionError } from "../src/errors.ts";

export function checkThreads(threads: number | undefined): void {
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1)) {
    throw new OptionError(`threads must be a whole number from 1 up, not ${threads}.`);
  }
}

/** A cloud from a file is sound. One that a caller has put together may not be. */
export function checkCloud(cloud: Cloud): void {
  if (!(cloud?.positions instanceof Float64Array)) {
    throw new InputError("A cloud needs positions: a Float64Array with x, y and z for each point.");
  }
  checkTriples(cloud.positions, "positions");
  const count = cloud.positions.length / 3;
  const attributes = [
    ["normals", Float32Array, 3 * count],
    ["colors", Uint8Array, 3 * count],
    ["classes", Uint8Array, count],
  ] as const;
  for (const [name, Kind, length] of attributes) {
    const array = cloud[name];
    if (array === undefined || (array instanceof Kind && array.length === length)) continue;
    throw new InputError(`The ${name} of ${count} points must be a ${Kind.name} of length ${length}.`);
  }
  const { faces } = cloud;
  if (
    faces !== undefined &&
    !(faces instanceof Uint32Array && faces.length % 3 === 0 && faces.every((at) => at < count))
  ) {
    throw new InputError(`The faces must be a Uint32Array with three indices below ${count} for each triangle.`);
  }
  for (const { start, count: length, position } of cloud.scans ?? []) {
    const isWithin =
      Number.isInteger(start) && Number.isInteger(length) && start >= 0 && length >= 0 && start + length <= count;
    if (isWithin && position.length === 3 && position.every(Number.isFinite)) continue;
    throw new InputError(`A scan must be a run within the ${count} points, with a position of three numbers.`);
  }
}

export function checkTriples(numbers: ArrayLike<number>, name: string): void {
  if (numbers.length % 3 !== 0) {
    throw new InputError(`The ${name} must be x, y and z for each point, but there are ${numbers.length} numbers.`);
  }
  for (let at = 0; at < numbers.length; at++) {
    if (Number.isFinite(numbers[at])) continue;
    throw new InputError(`The ${name} must be finite numbers, but the one at index ${at} is ${numbers[at]}.`);
  }
}
