// Writes the sample clouds beside this script: `npm run samples`. The same bytes come out every time.
import { writeFileSync } from "node:fs";
import type { Vector3 } from "../src/vector.ts";
import { SHAPES, type Shape } from "./shapes.ts";

const DARTS = 3_000_000;

function gradient(shape: Shape, [x, y, z]: Vector3): Vector3 {
  const h = shape.spacing * 1e-3;
  return [
    (shape.field(x + h, y, z) - shape.field(x - h, y, z)) / (2 * h),
    (shape.field(x, y + h, z) - shape.field(x, y - h, z)) / (2 * h),
    (shape.field(x, y, z + h) - shape.field(x, y, z - h)) / (2 * h),
  ];
}

/** Newton steps onto the surface. Null if the point starts far from it, does not settle, or leaves the box. */
function project(shape: Shape, start: Vector3): Vector3 | null {
  let point = start;
  for (let step = 0; step < 8; step++) {
    const value = shape.field(...point);
    if (!(Math.abs(value) < 2 * shape.spacing)) return null;
    if (Math.abs(value) < 1e-6 * shape.spacing) {
      return point.every((coordinate, axis) => Math.abs(coordinate) <= shape.reach[axis]) ? point : null;
    }
    const slope = gradient(shape, point);
    const scale = value / Math.hypot(...slope) ** 2;
    point = [point[0] - scale * slope[0], point[1] - scale * slope[1], point[2] - scale * slope[2]];
  }
  return null;
}

/** Dart throwing: random points are projected, and kept unless one already lies within the spacing. */
function scatter(shape: Shape): Vector3[] {
  let state = 1;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const cells = new Map<number, Vector3[]>();
  const cellOf = (point: Vector3) => point.reduce((key, value) => key * 1024 + Math.floor(value / shape.spacing), 0);
  const neighbours = [-1, 0, 1].flatMap((i) =>
    [-1, 0, 1].flatMap((j) => [-1, 0, 1].map((k) => (i * 1024 + j) * 1024 + k)),
  );
  const points: Vector3[] = [];
  for (let dart = 0; dart < DARTS; dart++) {
    const point = project(shape, shape.reach.map((reach) => (2 * random() - 1) * reach) as Vector3);
    if (!point) continue;
    const cell = cellOf(point);
    const close = (other: Vector3) =>
      Math.hypot(other[0] - point[0], other[1] - point[1], other[2] - point[2]) < shape.spacing;
    if (neighbours.some((step) => cells.get(cell + step)?.some(close))) continue;
    cells.set(cell, [...(cells.get(cell) ?? []), point]);
    points.push(point);
  }
  return points;
}

/** Single precision keeps the files small; the product's own writer keeps every digit. */
function encode(shape: Shape, points: Vector3[]): Buffer {
  const floats = shape.normals ? ["x", "y", "z", "nx", "ny", "nz"] : ["x", "y", "z"];
  const header = [
    "ply",
    "format binary_little_endian 1.0",
    "comment A Zeroset sample, made by samples/generate.ts",
    `element vertex ${points.length}`,
    ...floats.map((name) => `property float ${name}`),
    ...(shape.color ? ["red", "green", "blue"] : []).map((name) => `property uchar ${name}`),
    "end_header\n",
  ];
  const rows = points.map((point) => {
    const slope = gradient(shape, point);
    const values = [...point, ...slope.map((part) => part / Math.hypot(...slope))].slice(0, floats.length);
    return Buffer.concat([
      new Uint8Array(Float32Array.from(values).buffer),
      Buffer.from(shape.color?.(...point) ?? []),
    ]);
  });
  return Buffer.concat([Buffer.from(header.join("\n")), ...rows]);
}

for (const [name, shape] of Object.entries(SHAPES)) {
  const points = scatter(shape);
  writeFileSync(new URL(`${name}.ply`, import.meta.url), encode(shape, points));
  console.log(`${name}.ply: ${points.length} points`);
}
