// Writes the sample clouds beside this script: `npm run samples`. The same bytes come out every time.
import { mkdirSync, writeFileSync } from "node:fs";
import type { Vector3 } from "../src/vector.ts";
import { encodePly, type SamplePoint, seededRandom } from "./ply.ts";
import { SHAPES, type Shape } from "./shapes.ts";
import { duckViews } from "./views.ts";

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
  const random = seededRandom();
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

function describe(shape: Shape, position: Vector3): SamplePoint {
  const slope = gradient(shape, position);
  const normal = slope.map((part) => part / Math.hypot(...slope)) as Vector3;
  return { position, normal: shape.normals ? normal : undefined, color: shape.color?.(...position) };
}

function write(name: string, points: SamplePoint[]): void {
  writeFileSync(new URL(name, import.meta.url), encodePly(points));
  console.log(`${name}: ${points.length} points`);
}

mkdirSync(new URL("duck", import.meta.url), { recursive: true });
for (const [at, points] of duckViews().entries()) write(`duck/view-${at + 1}.ply`, points);
for (const [name, shape] of Object.entries(SHAPES)) {
  const points = scatter(shape).map((position) => describe(shape, position));
  write(`${name}.ply`, points);
}
