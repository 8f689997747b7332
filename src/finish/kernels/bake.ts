// Fills a texture's pixels from the full surface and the cloud. A pixel's centre lies half a pixel in from its corner.

import { Bytes, Floats, Integers, Optional, Vectors } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  greater,
  greaterLanes,
  HUGE,
  lesserLanes,
  magnitude,
  minus,
  normalized,
  plus,
  scaled,
  spareOf,
  splat,
  splatSpare,
  squaredDistance,
  vector,
  withSpare,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { Mesh } from "../../mesh/kernels/mesh";
import { beginClosest, closest, closestDistance } from "../../spatial/kernels/closest";
import { beginSearch, nearest, neighborDistances, neighbors } from "../../spatial/kernels/search";
import { Tree } from "../../spatial/kernels/tree";
import {
  beginTriangleSearch,
  blended,
  closestWeights,
  cornerAt,
  facingOf,
  findClosestTriangle,
  footWeights,
  hitTriangle,
  hitWeights,
  pointOn,
  TriangleTree,
} from "./triangle-tree";

/** A chart goes on for this many pixels past its border, so that a viewer's filter finds true colours there. */
const MARGIN: f32 = 2;
/** Pixels are baked in squares this wide, within which one search helps the next. */
const TILE = 16;
/** The least height of a normal in tangent space. */
const STEEPEST: f32 = 0.1;

@unmanaged
export class Canvas {
  size: i32;
  /** The light mesh, with the texture's vertices. */
  mesh: Mesh;
  uvs: Floats;
  tangents: Vectors;
  /** For each pixel, 1 more than the triangle that it shows, or 0. */
  owners: Integers;
  /** Red, green, blue and 255 for each pixel that has an owner. */
  normalMap: Integers;
}

@unmanaged
export class Palette {
  tree: Tree;
  /** In the cloud's order. */
  colors: Bytes;
  /** How many points are blended for a pixel. */
  blend: i32;
  /** The share of their ball's squared radius within which they weigh much the same. */
  softness: f32;
  colorMap: Integers;
}

function pixelAt(canvas: Canvas, corner: i32): v128 {
  const uv = canvas.uvs.from(2 * canvas.mesh.triangles[corner]);
  return scaled(vector(uv[0], uv[1], 0), f32(canvas.size));
}

/** The squared distance of a place in the image from a triangle. */
function pixelGap(canvas: Canvas, triangle: i32, place: v128): f32 {
  const a = pixelAt(canvas, 3 * triangle);
  const b = pixelAt(canvas, 3 * triangle + 1);
  const c = pixelAt(canvas, 3 * triangle + 2);
  return squaredDistance(blended(a, b, c, closestWeights(a, b, c, place)), place);
}

/** How far a place lies outside the line from `tail` to `head`, times that line's length. */
function beyondLine(tail: v128, head: v128, place: v128): f32 {
  return zOf(cross(minus(place, tail), minus(head, tail)));
}

/** Gives each pixel of some rows its nearest triangle within the margin. */
export function claimPixels(start: i32, end: i32, canvas: Canvas): void {
  for (let triangle = 0; triangle < canvas.mesh.triangleCount; triangle++) {
    const a = pixelAt(canvas, 3 * triangle);
    const b = pixelAt(canvas, 3 * triangle + 1);
    const c = pixelAt(canvas, 3 * triangle + 2);
    const low = minus(lesserLanes(a, lesserLanes(b, c)), splat(MARGIN));
    const high = plus(greaterLanes(a, greaterLanes(b, c)), splat(MARGIN));
    const area = beyondLine(a, c, b);
    if (area === 0 || yOf(high) < f32(start) || yOf(low) > f32(end)) continue;
    const first = copysign<f32>(1 / magnitude(minus(b, a)), area);
    const second = copysign<f32>(1 / magnitude(minus(c, b)), area);
    const third = copysign<f32>(1 / magnitude(minus(a, c)), area);
    for (let row = max(i32(yOf(low)), start); row < min(i32(yOf(high)) + 1, end); row++) {
      const owners = canvas.owners.from(row * canvas.size);
      for (let column = max(i32(xOf(low)), 0); column < min(i32(xOf(high)) + 1, canvas.size); column++) {
        const place = vector(f32(column) + 0.5, f32(row) + 0.5, 0);
        const outside = greater(
          first * beyondLine(a, b, place),
          greater(second * beyondLine(b, c, place), third * beyondLine(c, a, place)),
        );
        if (outside > MARGIN) continue;
        if (outside > 0) {
          const rival = owners[column] > 0 ? pixelGap(canvas, owners[column] - 1, place) : MARGIN * MARGIN;
          if (rival < 1e-4 || pixelGap(canvas, triangle, place) >= rival) continue;
        }
        owners[column] = triangle + 1;
      }
    }
  }
}

/** Three numbers from 0 to 255, as a pixel. */
function packedPixel(channels: v128): i32 {
  const whole = i32x4.trunc_sat_f32x4_s(plus(withSpare(channels, 255), splat(0.5)));
  const shorts = i16x8.narrow_i32x4_s(whole, whole);
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(shorts, shorts), 0);
}

function normalOn(mesh: Mesh, triangle: i32, weights: v128): v128 {
  const corners = mesh.triangles.from(3 * triangle);
  const normals = mesh.normals;
  return normalized(
    blended(normals.lanes(3 * corners[0]), normals.lanes(3 * corners[1]), normals.lanes(3 * corners[2]), weights),
  );
}

/** What a viewer must find in the map to shade with `wanted`. Its frame is not square, so this solves for it. */
function inTangentSpace(canvas: Canvas, triangle: i32, weights: v128, wanted: v128): v128 {
  const corners = canvas.mesh.triangles.from(3 * triangle);
  const tangents = canvas.tangents;
  const normal = normalOn(canvas.mesh, triangle, weights);
  const across = normalized(blended(tangents[corners[0]], tangents[corners[1]], tangents[corners[2]], weights));
  const square = normalized(cross(normal, across));
  const up = scaled(square, spareOf(tangents[corners[0]]));
  const volume = greater(dot(cross(across, square), normal), 0.1);
  const x = dot(wanted, cross(square, normal)) / volume;
  const z = dot(wanted, cross(across, square)) / volume;
  return normalized(vector(x, dot(wanted, up), greater(z, STEEPEST)));
}

/** Whether the last pixel lay where nothing was scanned. Searching round such a place is slow. */
let wasUnseen = false;

/** Blends the nearest points with weights that fall to 0 at the farthest, so that the colour has no steps. */
function colorAt(palette: Palette, point: v128): v128 {
  const tree = palette.tree;
  const anchor = wasUnseen ? tree.points[closest(tree, point)] : point;
  let count = nearest(anchor, palette.blend + 1);
  if (!wasUnseen) wasUnseen = neighborDistances[0] > 0.9 * neighborDistances[count - 1];
  else if (closestDistance < 4 * neighborDistances[count - 1]) {
    wasUnseen = false;
    count = nearest(point, palette.blend + 1);
  }
  const reach: f32 = 1.0001 * neighborDistances[count - 1] + 1e-30;
  let sum = splat(0);
  for (let rank = 0; rank < count; rank++) {
    const color = palette.colors.from(3 * tree.order[neighbors[rank]]);
    const share = neighborDistances[rank] / reach;
    sum = plus(
      sum,
      scaled(f32x4(color[0], color[1], color[2], 1), ((1 - share) * (1 - share)) / (share + palette.softness)),
    );
  }
  return f32x4.div(sum, splatSpare(sum));
}

function bakePixel(canvas: Canvas, detail: Mesh, palette: Palette, column: i32, row: i32): void {
  const pixel = row * canvas.size + column;
  const triangle = canvas.owners[pixel] - 1;
  if (triangle < 0) return;
  const mesh = canvas.mesh;
  const a = pixelAt(canvas, 3 * triangle);
  const b = pixelAt(canvas, 3 * triangle + 1);
  const c = pixelAt(canvas, 3 * triangle + 2);
  const place = vector(f32(column) + 0.5, f32(row) + 0.5, 0);
  const weights = closestWeights(a, b, c, place);
  // In the margin the triangle's plane goes on, though no farther than a chart without distortion would.
  const border = pointOn(mesh, triangle, weights);
  const onward = minus(pointOn(mesh, triangle, footWeights(a, b, c, place)), border);
  const side = squaredDistance(cornerAt(mesh, 3 * triangle), cornerAt(mesh, 3 * triangle + 1));
  const farthest: f32 = 2 * MARGIN * sqrt<f32>(side / squaredDistance(a, b));
  const point = magnitude(onward) < farthest ? plus(border, onward) : border;

  // The far side of a thin wall may be nearer than the side that the triangle stands for.
  const isFound = findClosestTriangle(point, facingOf(mesh, triangle), 4 * side + farthest * farthest);
  if (!isFound) findClosestTriangle(point, splat(0), HUGE);
  const normal = inTangentSpace(canvas, triangle, weights, normalOn(detail, hitTriangle, hitWeights));
  canvas.normalMap[pixel] = packedPixel(scaled(plus(normal, splat(1)), 127.5));
  if (changetype<usize>(palette) === 0) return;
  palette.colorMap[pixel] = packedPixel(colorAt(palette, pointOn(detail, hitTriangle, hitWeights)));
}

/** Its items are the squares of TILE pixels, row by row. */
export function bakeTiles(
  start: i32,
  end: i32,
  canvas: Canvas,
  detail: TriangleTree,
  palette: Optional<Palette>,
): void {
  beginTriangleSearch(detail);
  beginClosest();
  if (changetype<usize>(palette) !== 0) beginSearch(palette.tree);
  wasUnseen = false;
  const across = (canvas.size + TILE - 1) / TILE;
  for (let tile = start; tile < end; tile++) {
    const top = TILE * (tile / across);
    const left = TILE * (tile % across);
    const right = min(left + TILE, canvas.size) - 1;
    for (let row = top; row < min(top + TILE, canvas.size); row++) {
      // To and fro, so that each pixel follows a neighbour.
      for (let step = 0; step <= right - left; step++) {
        bakePixel(canvas, detail.mesh, palette, row & 1 ? right - step : left + step, row);
      }
    }
  }
}
