// Small clouds for the browser tests, as rows of x y z r g b.

const GREY = [170, 170, 170];

/** Points spread evenly but off any lattice over the unit square. */
function spread(count, place) {
  return Array.from({ length: count }, (_, at) => place((at + 0.5) / count, (0.618034 * at) % 1));
}

/** A room of 4 × 3 × 2.5 with a red floor, as rows of x y z nx ny nz r g b, with normals that look into it. */
export function roomRows() {
  const size = [4, 3, 2.5];
  return [0, 1, 2].flatMap((axis) =>
    [0, 1].flatMap((side) => {
      const [across, along] = [(axis + 1) % 3, (axis + 2) % 3];
      return spread(Math.round(70 * size[across] * size[along]), (u, v) => [
        ...[0, 0, 0]
          .with(axis, side * size[axis])
          .with(across, u * size[across])
          .with(along, v * size[along]),
        ...[0, 0, 0].with(axis, 1 - 2 * side),
        ...(axis === 2 && side === 0 ? [220, 40, 40] : GREY),
      ]);
    }),
  );
}

export const SPOTS = [
  { at: [0.25, 0.25], color: [255, 0, 0] },
  { at: [0.8, 0.35], color: [0, 255, 0] },
  { at: [0.45, 0.8], color: [0, 0, 255] },
];

export const hillHeight = (x, y) => 0.07 * Math.sin(7 * x + 3 * y * y) * Math.cos(5 * y - 2 * x * x);

/** Hills over the unit square, with three spots of paint. */
export function hillRows(count) {
  return spread(count, (x, y) => {
    const spot = SPOTS.find(({ at }) => Math.hypot(x - at[0], y - at[1]) < 0.07);
    return [x, y, hillHeight(x, y), ...(spot?.color ?? GREY)];
  });
}

/** A red unit ball, of which the part below `lowest` was not seen. */
export function ballRows(count, lowest) {
  return spread(count, (u, v) => {
    const z = lowest + (1 - lowest) * u;
    const radius = Math.sqrt(1 - z * z);
    return [radius * Math.cos(2 * Math.PI * v), radius * Math.sin(2 * Math.PI * v), z, 220, 40, 40];
  });
}
