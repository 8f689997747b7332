// Seeds are the fewer points that stand for noisy ones. They are first put roughly on their sheets, to be oriented there.

import { Bytes, Integers, Vectors } from "../../compute/kernels/memory";
import {
  clamped,
  dot,
  greater,
  greaterLanes,
  magnitude,
  minus,
  mixed,
  plusProduct,
  spareOf,
  splat,
  times,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { beginClosest, closest } from "../../spatial/kernels/closest";
import { findFirstCandidates, listCandidates, rankedCandidate } from "../../spatial/kernels/eleven";
import { fitPlane, planeNormal } from "../../spatial/kernels/plane";
import {
  coefficients,
  fitQuadric,
  loadFrame,
  quadricPoint,
  residualsAt,
  us,
  vs,
  weights,
} from "../../spatial/kernels/quadric";
import { beginSearch, found, foundDistances, gather, within } from "../../spatial/kernels/search";
import { boxIndex, LEAF, Tree } from "../../spatial/kernels/tree";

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

const FEWEST_IN_A_FIT = 24;

/** Moves each seed onto the nearest sheet with the smallest fit that can see one, so that close sheets stay apart.
 * Unless `widest` is 0, a fit reaches no more than that many deviations, or a faint sheet would be drawn into a dense one nearby.
 */
export function settleSeeds(
  start: i32,
  end: i32,
  plan: Denoising,
  widest: f32,
  places: Vectors,
  normals: Vectors,
): void {
  const points = plan.raw.points;
  beginSearch(plan.raw);
  for (let seed = start; seed < end; seed++) {
    const region = regionOf(plan, seed);
    const noise = xOf(region);
    const size = i32(zOf(region));
    let place = points[plan.origins[seed]];
    let normal = splat(0);
    for (let pass = noise > 0.3 * yOf(region) ? 3 : 1; pass > 0; pass--) {
      let count = gather(place, size, size + size / 2);
      const reach = widest * noise;
      if (reach > 0 && furthest(count) > reach) {
        count = within(place, reach * reach);
        if (count < FEWEST_IN_A_FIT) count = gather(place, FEWEST_IN_A_FIT, 2 * FEWEST_IN_A_FIT);
      }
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

/** Marks with 1 seeds that lie about as far apart as the points that each is to stand for. `marks` must be zeroed. */
export function spaceSeeds(plan: Denoising, seeds: Tree, marks: Bytes): void {
  beginSearch(seeds);
  for (let seed = 0; seed < seeds.count; seed++) {
    if (marks[seed] !== 0) continue;
    const region = regionOf(plan, seeds.order[seed]);
    const count = within(seeds.points[seed], 0.45 * spareOf(region) * yOf(region) * yOf(region));
    for (let index = 0; index < count; index++) if (marks[found[index]] === 0) marks[found[index]] = 2;
    marks[seed] = 1;
  }
}

export function furthest(count: i32): f32 {
  const distances = foundDistances;
  distances.setLanes(count, splat(0));
  let squares = splat(1e-36);
  for (let index = 0; index < count; index += 4) squares = greaterLanes(squares, distances.lanes(index));
  return sqrt<f32>(greater(greater(xOf(squares), yOf(squares)), greater(zOf(squares), spareOf(squares))));
}

/** A leaf's candidates reach so many times as far beyond it as the last leaf's points lay from their seeds. */
const MARGIN: f32 = 1.8;

/**
 * Gives each raw point the oriented normal of its nearest seed, which says what sheet it is on; or 0 if far off it.
 * `start` must be that of a leaf.
 */
export function assignSheets(
  start: i32,
  end: i32,
  plan: Denoising,
  seeds: Tree,
  normals: Vectors,
  sheets: Vectors,
): void {
  const points = plan.raw.points;
  beginClosest();
  beginSearch(seeds);
  let apart: f32 = 0;
  for (let first = start; first < end; first += LEAF) {
    const box = plan.raw.boxes.from(boxIndex(first / LEAF, first / LEAF + 1));
    const centre = mixed(box[0], box[1], 0.5);
    const radius = magnitude(minus(box[1], centre)) + MARGIN * apart;
    const isListed = listCandidates(seeds, centre, radius, 1);
    apart = 0;
    for (let point = first; point < min(first + LEAF, end); point++) {
      if (isListed && (point & 3) === 0)
        findFirstCandidates(points[point], points[point + 1], points[point + 2], points[point + 3]);
      const place = points[point];
      let nearest = isListed ? rankedCandidate(point & 3, 0) : 0;
      let offset = minus(place, seeds.points[nearest]);
      if (!isListed || magnitude(offset) + magnitude(minus(place, centre)) > radius) {
        nearest = closest(seeds, place);
        offset = minus(place, seeds.points[nearest]);
      }
      apart += magnitude(offset) / f32(LEAF);
      const height = dot(offset, normals[nearest]);
      const noise = xOf(plan.regions[point >> plan.shift]);
      sheets[point] = height * height > 16 * noise * noise + 0.5 * dot(offset, offset) ? splat(0) : normals[nearest];
    }
  }
}
