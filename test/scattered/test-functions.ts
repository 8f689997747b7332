// Test functions and point sets as Fasshauer (2007) defines them.

export function halton(index, base) {
  let value = 0;
  for (let rest = index, unit = 1 / base; rest > 0; rest = Math.floor(rest / base), unit /= base) {
    value += (rest % base) * unit;
  }
  return value;
}

export function haltonPoints(count, dimension) {
  const bases = [2, 3, 5];
  return new Float64Array(count * dimension).map((_, at) =>
    halton(1 + Math.floor(at / dimension), bases[at % dimension]),
  );
}

/** `side` points along each axis of the unit cube, its boundary included. */
export function gridPoints(side, dimension) {
  return new Float64Array(side ** dimension * dimension).map((_, at) => {
    return (Math.floor(Math.floor(at / dimension) / side ** (at % dimension)) % side) / (side - 1);
  });
}

export function sample(fn, points, dimension) {
  const values = new Float64Array(points.length / dimension);
  return values.map((_, index) => fn(...points.subarray(index * dimension, (index + 1) * dimension)));
}

export function errors(values, truth) {
  const misses = values.map((value, index) => Math.abs(value - truth[index]));
  return {
    rms: Math.sqrt(misses.reduce((sum, miss) => sum + miss * miss, 0) / misses.length),
    max: misses.reduce((most, miss) => Math.max(most, miss), 0),
  };
}

export function franke(x, y) {
  const [u, v] = [9 * x, 9 * y];
  return (
    0.75 * Math.exp(-((u - 2) ** 2 + (v - 2) ** 2) / 4) +
    0.75 * Math.exp(-((u + 1) ** 2) / 49 - (v + 1) ** 2 / 10) +
    0.5 * Math.exp(-((u - 7) ** 2 + (v - 3) ** 2) / 4) -
    0.2 * Math.exp(-((u - 4) ** 2) - (v - 7) ** 2)
  );
}

export const bump = (x, y, z) => 64 * x * (1 - x) * y * (1 - y) * z * (1 - z);

/** Slanting holes of 100 samples each, in the unit square and half as deep. */
export function boreholes(count, seed = 1) {
  const [uniform, normal] = [uniformNoise(seed), gaussianNoise(seed + 1)];
  const points = new Float64Array(3 * count);
  for (let first = 0; first < count; first += 100) {
    const [x, y, east, north] = [uniform(), uniform(), 0.1 * normal(), 0.1 * normal()];
    for (let at = first, depth = 0; at < Math.min(first + 100, count); at++, depth += 0.005) {
      points.set([x + east * depth, y + north * depth, depth], 3 * at);
    }
  }
  return points;
}

/** Seeded draws from between 0 and 1. */
export function uniformNoise(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** Seeded draws from the standard normal distribution. */
export function gaussianNoise(seed) {
  const uniform = uniformNoise(seed);
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
