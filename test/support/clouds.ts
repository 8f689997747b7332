// Small clouds of known shapes. A shape draws one point and its outward normal from a source of random numbers.

export function seeded(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

export const gaussian = (random) => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

export const ball =
  (radius = 1, centre = [0, 0, 0]) =>
  (random) => {
    const direction = [gaussian(random), gaussian(random), gaussian(random)];
    const normal = direction.map((value) => value / Math.hypot(...direction));
    return { point: normal.map((value, axis) => centre[axis] + radius * value), normal };
  };

export const ring =
  (tube = 0.35) =>
  (random) => {
    const [around, across] = [2 * Math.PI * random(), 2 * Math.PI * random()];
    const normal = [Math.cos(around) * Math.cos(across), Math.sin(around) * Math.cos(across), Math.sin(across)];
    return { point: [Math.cos(around), Math.sin(around), 0].map((value, axis) => value + tube * normal[axis]), normal };
  };

export const ringDistance = ([x, y, z], tube = 0.35) => Math.hypot(Math.hypot(x, y) - 1, z) - tube;

/** A box that reaches so far from its centre along each axis. */
export const box =
  (reach, centre = [0, 0, 0]) =>
  (random) => {
    const areas = reach.map((length) => 1 / length);
    const choice = random() * (areas[0] + areas[1] + areas[2]);
    const face = choice < areas[0] ? 0 : choice < areas[0] + areas[1] ? 1 : 2;
    const side = random() < 0.5 ? -1 : 1;
    return {
      point: reach.map((length, axis) => centre[axis] + length * (axis === face ? side : 2 * random() - 1)),
      normal: reach.map((_, axis) => (axis === face ? side : 0)),
    };
  };

/** A height field over the square from −1 to 1. */
export const sheet =
  (height = (_x, _y) => 0) =>
  (random) => {
    const [x, y] = [2 * random() - 1, 2 * random() - 1];
    return { point: [x, y, height(x, y)], normal: [0, 0, 1] };
  };

export function draw(shape, count, { seed = 1, noise = 0, keep = (_point) => true } = {}) {
  const random = seeded(seed);
  return Array.from({ length: count }, () => shape(random))
    .filter(({ point }) => keep(point))
    .map(({ point, normal }) => ({ point: point.map((value) => value + noise * gaussian(random)), normal }));
}

export const bare = (samples) => ({ positions: Float64Array.from(samples.flatMap(({ point }) => point)) });
export const withNormals = (samples) => ({
  ...bare(samples),
  normals: Float32Array.from(samples.flatMap(({ normal }) => normal)),
});

/** A solid over the unit disc, `half(x, y)` thick on either side of it. */
export function tapered(half, count, { noise = 0, seed = 1 } = {}) {
  const random = seeded(seed);
  const samples = Array.from({ length: count }, (_, index) => {
    const [radius, turn] = [Math.sqrt(random()), 2 * Math.PI * random()];
    const [x, y] = [radius * Math.cos(turn), radius * Math.sin(turn)];
    return { point: [x, y, (index % 2 ? 1 : -1) * half(x, y)].map((value) => value + noise * gaussian(random)) };
  });
  return bare(samples);
}
