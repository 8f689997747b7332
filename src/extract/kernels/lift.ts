// A flat triangle whose corners lie on a curved surface lies wholly to one side of it. Each vertex is lifted by the mean
// gap of its triangles, so that they straddle the surface. That keeps the volume, and lets larger cells be as true.

import { reserve } from "../../compute/kernels/memory";
import {
  clamped,
  dot,
  minus,
  plus,
  plusProduct,
  scaled,
  spareOf,
  splat,
  times,
  withSpare,
  xOf,
  yOf,
} from "../../compute/kernels/vector";
import { MOST_VERTICES, vertexCount, vertices } from "./block";
import { triangleCount, triangles } from "./polygons";

/** For each vertex: the sum of its triangles' gaps, and their number. */
const tallies = reserve<v128>(MOST_VERTICES);

/** An edge sags by an eighth of its step times its normals' step, and a triangle on average by a third of its edges' sum. */
const GAP_PER_BEND: f32 = 1.0 / 24;

/** Lifts the current piece's vertices, each by no more than the spare lane of its normal. */
export function liftVertices(): void {
  const own = vertices;
  const sums = tallies;
  const corners = triangles;
  for (let vertex = 0, end = vertexCount; vertex < end; vertex++) sums[vertex] = splat(0);
  for (let at = 0, end = 3 * triangleCount; at < end; at += 3) {
    const a: i32 = corners[at];
    const b: i32 = corners[at + 1];
    const c: i32 = corners[at + 2];
    // The normals of a vertex that must stay may be those of another face.
    if (!(i32(spareOf(own[2 * a + 1]) > 0) & i32(spareOf(own[2 * b + 1]) > 0) & i32(spareOf(own[2 * c + 1]) > 0)))
      continue;
    let bends = times(minus(own[2 * a], own[2 * b]), minus(own[2 * a + 1], own[2 * b + 1]));
    bends = plusProduct(bends, minus(own[2 * b], own[2 * c]), minus(own[2 * b + 1], own[2 * c + 1]));
    bends = plusProduct(bends, minus(own[2 * c], own[2 * a]), minus(own[2 * c + 1], own[2 * a + 1]));
    const tally = f32x4.replace_lane(splat(1), 0, dot(bends, splat(GAP_PER_BEND)));
    sums[a] = plus(sums[a], tally);
    sums[b] = plus(sums[b], tally);
    sums[c] = plus(sums[c], tally);
  }
  for (let vertex = 0, end = vertexCount; vertex < end; vertex++) {
    const normal = own[2 * vertex + 1];
    const lift = clamped(xOf(sums[vertex]) / (yOf(sums[vertex]) + 1e-6), -spareOf(normal), spareOf(normal));
    own[2 * vertex] = plus(own[2 * vertex], scaled(withSpare(normal, 0), lift));
  }
}
