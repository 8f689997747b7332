// Seeds are the fewer points that stand for noisy ones. They are first put roughly on their sheets, to be oriented there.

import { Integers, Vectors } from "../memory";
import { beginClosest, closest } from "../spatial/closest";
import { beginSearch, found, foundDistances, gather } from "../spatial/search";
import { Tree } from "../spatial/tree";
import { clamped, dot, greater, greaterLanes, minus, plusProduct, splat, times, xOf, yOf, zOf } from "../vector";
import { fitPlane, planeNormal } from "./plane";
import { coefficients, fitQuadric, loadFrame, quadricPoint, residualsAt, us, vs, weights } from "./quadric";

@unmanaged
export class Denoising {
  raw: Tree;
  /** For each region of `1 << shift` raw points: noise, spacing, points in the smallest fit, points to a seed. */
  regions: Vectors;
  shift: i32;
  /** For each seed, the raw point that it started from. */
  origins: Integers;
}

export function regionOf(plan: Denoising, seed: i32): v128 {
  return plan.regions[plan.origins[seed] >> plan.shift];
}

/** (1 − d²/radius²)² across the frame's plane, for four points. */
export function falloff(index: i32, inverseSquaredRadius: v128): v128 {
  const squared = plusProduct(times(us.lanes(index), us.lanes(index)), vs.lanes(index), vs.lanes(index));
  const room = greaterLanes(minus(splat(1), times(squared, inverseSquaredRadius)), splat(0));
  return times(room, room);
}

/** Fits a quadric to the points of the last search, the nearer ones counting more. Returns their radius, the frame's unit. */
export function fitFound(points: Vectors, count: i32, place: v128, normal: v128): f32 {
  const radius = furthest(count);
  loadFrame(points, found, count, place, normal, radius);
  for (let index = 0; index < count; index += 4) weights.setLanes(index, falloff(index, splat(0.6)));
  fitQuadric(count, 1);
  return radius;
}

/** Moves each seed onto the nearest sheet with the smallest fit that can see one, so that close sheets stay apart. */
export function settleSeeds(start: i32, end: i32, plan: Denoising, places: Vectors, normals: Vectors): void {
  const points = plan.raw.points;
  beginSearch(plan.raw);
  for (let seed = start; seed < end; seed++) {
    const region = regionOf(plan, seed);
    const noise = xOf(region);
    const size = i32(zOf(region));
    let place = points[plan.origins[seed]];
    let normal = splat(0);
    for (let pass = noise > 0.3 * yOf(region) ? 3 : 1; pass > 0; pass--) {
      const count = gather(place, size, size + size / 2);
      fitPlane(points, found, count);
      normal = planeNormal;
      if (noise === 0) break;
      const radius = fitFound(points, count, place, normal);
      const tolerance = splat((radius * radius) / (25 * noise * noise));
      for (let index = 0; index < count; index += 4) {
        const miss = times(times(residualsAt(index), residualsAt(index)), tolerance);
        weights.setLanes(index, f32x4.div(weights.lanes(index), plusProduct(splat(1), miss, times(miss, splat(16)))));
      }
      fitQuadric(count, 1);
      coefficients[0] = clamped(coefficients[0], -0.7, 0.7);
      place = quadricPoint();
    }
    places[seed] = place;
    normals[seed] = normal;
  }
}

export function furthest(count: i32): f32 {
  let squared: f32 = 1e-36;
  for (let index = 0; index < count; index++) squared = greater(squared, foundDistances[index]);
  return sqrt<f32>(squared);
}

/** Gives each raw point the oriented normal of its nearest seed, which says what sheet it is on; or 0 if far off it. */
export function assignSheets(
  start: i32,
  end: i32,
  plan: Denoising,
  seeds: Tree,
  normals: Vectors,
  sheets: Vectors,
): void {
  beginClosest();
  for (let point = start; point < end; point++) {
    const nearest = closest(seeds, plan.raw.points[point]);
    const offset = minus(plan.raw.points[point], seeds.points[nearest]);
    const normal = normals[nearest];
    const height = dot(offset, normal);
    const noise = xOf(plan.regions[point >> plan.shift]);
    sheets[point] = height * height > 16 * noise * noise + 0.5 * dot(offset, offset) ? splat(0) : normal;
  }
}
