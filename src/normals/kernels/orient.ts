// Votes between neighbouring normals, and the passes over points that feed and follow the merging of clusters.

import { Bytes, Doubles, Floats, Integers, Optional, reserve, Vectors } from "../../compute/kernels/memory";
import { dot, minus, spareOf, squaredDistance, xOf, yOf, zOf } from "../../compute/kernels/vector";
import { areaOf, Graph, LINKS } from "../../spatial/kernels/neighborhoods";
import { borderAt, Merging, mergeClusters, signedRoot } from "./merge";

const ORIENT_CHUNK = 2048;

@unmanaged
export class Orienting {
  graph: Graph;
  /** Flipped in place. The spare lane is the thickness of the point's neighbourhood. */
  normals: Vectors;
  /** For each point, its cluster. */
  labels: Integers;
  /** Where signs are mostly right already: not 0 for each point whose sign is to be respected. */
  trusted: Optional<Bytes>;
}

export function flipped(normal: v128, flip: i32): v128 {
  return v128.xor(normal, v128.and(i32x4.splat(flip << 31), i32x4(-1, -1, -1, 0)));
}

/** The normal, or its opposite if that is nearer to the guide. */
export function alignedWith(normal: v128, guide: v128): v128 {
  return flipped(normal, i32(dot(normal, guide) < 0));
}

/**
 * From −1 to 1. One normal is mirrored in the plane halfway between the points before it is compared (Xie et al. 2003),
 * which is exact on a sphere and gets sharp edges and the two sides of a thin wall right.
 */
function vote(orienting: Orienting, points: Vectors, first: i32, second: i32): f32 {
  const a = orienting.normals[first];
  const b = orienting.normals[second];
  const step = minus(points[second], points[first]);
  const mirrored = dot(a, b) - (2 * dot(a, step) * dot(b, step)) / (dot(step, step) + 1e-37);
  const thickness = spareOf(a) * spareOf(a) + spareOf(b) * spareOf(b);
  const certainty = (mirrored * abs<f32>(mirrored)) / (1 + 12 * thickness);
  const trusted = orienting.trusted;
  if (!trusted.exists || !trusted[first] || !trusted[second]) return certainty;
  return certainty < -0.8 ? certainty : 0.5 + 0.5 * certainty;
}

/** Each pair of linked points counts once: from the lower, or from the higher if the lower has no link back. */
function counts(graph: Graph, points: Vectors, point: i32, other: i32): i32 {
  const reach = graph.reaches[other];
  return i32(other > point) | i32(squaredDistance(points[point], points[other]) > reach * reach * 1.0001);
}

const local = changetype<Merging>(reserve<u8>(offsetof<Merging>()));
local.parents = reserve<i32>(ORIENT_CHUNK);
local.sizes = reserve<f32>(ORIENT_CHUNK);
local.choices = reserve<i32>(ORIENT_CHUNK);
local.strengths = reserve<f32>(ORIENT_CHUNK);
local.borders = reserve<v128>(ORIENT_CHUNK * LINKS);
local.spareBorders = reserve<v128>(ORIENT_CHUNK * LINKS);

/** Makes the sure merges within a chunk. Labels each point with the lowest point of its cluster. */
export function clusterChunk(start: i32, end: i32, orienting: Orienting): void {
  const graph = orienting.graph;
  const points = graph.tree.points;
  const borders = local.borders;
  let count = 0;
  for (let point = start; point < end; point++) {
    local.parents[point - start] = 2 * (point - start);
    local.sizes[point - start] = 1;
    for (let link = 0; link < LINKS; link++) {
      const other = graph.links[point * LINKS + link];
      borderAt(borders, count).first = point - start;
      borderAt(borders, count).second = other - start;
      count += i32(u32(other - start) < u32(end - start)) & counts(graph, points, point, other);
    }
  }
  for (let index = 0; index < count; index++) {
    const border = borderAt(borders, index);
    border.vote = vote(orienting, points, border.first + start, border.second + start);
    border.length = 1;
  }
  local.clusterCount = end - start;
  local.borderCount = count;
  mergeClusters(local, 0.7);
  for (let point = start; point < end; point++) {
    const root = signedRoot(local.parents, point - start);
    orienting.labels[point] = start + (root >> 1);
    orienting.normals[point] = flipped(orienting.normals[point], root & 1);
  }
}

/** Counts, or with `borders` also writes, the edges between clusters. `places` has an entry for each chunk. */
export function findBorders(
  start: i32,
  end: i32,
  orienting: Orienting,
  places: Integers,
  borders: Optional<Vectors>,
): void {
  const graph = orienting.graph;
  const points = graph.tree.points;
  const labels = orienting.labels;
  let count = borders.exists ? places[start / ORIENT_CHUNK] : 0;
  for (let point = start; point < end; point++) {
    for (let link = 0; link < LINKS; link++) {
      const other = graph.links[point * LINKS + link];
      if (labels[other] === labels[point] || !counts(graph, points, point, other)) continue;
      if (borders.exists) {
        const border = borderAt(borders, count);
        border.first = labels[point];
        border.second = labels[other];
        border.vote = vote(orienting, points, point, other);
        border.length = 1;
      }
      count++;
    }
  }
  if (!borders.exists) places[start / ORIENT_CHUNK] = count;
}

export function countMembers(count: i32, labels: Integers, sizes: Floats): void {
  for (let point = 0; point < count; point++) sizes[labels[point]] += 1;
}

/** Moves each point to the cluster `signedLabels[label] >> 1`, and flips its normal if that entry is odd. */
export function relabel(start: i32, end: i32, orienting: Orienting, signedLabels: Integers): void {
  for (let point = start; point < end; point++) {
    const entry = signedLabels[orienting.labels[point]];
    orienting.labels[point] = entry >> 1;
    orienting.normals[point] = flipped(orienting.normals[point], entry & 1);
  }
}

/** For each cluster: area, Σ area·point, Σ area·normal and Σ area·(normal·point). */
export function sumClusters(orienting: Orienting, sums: Doubles): void {
  const graph = orienting.graph;
  for (let point = 0; point < graph.tree.count; point++) {
    const sum = sums.from(8 * orienting.labels[point]);
    const place = graph.tree.points[point];
    const normal = orienting.normals[point];
    const area: f64 = areaOf(graph.reaches[point]);
    sum[0] += area;
    sum[1] += area * xOf(place);
    sum[2] += area * yOf(place);
    sum[3] += area * zOf(place);
    sum[4] += area * xOf(normal);
    sum[5] += area * yOf(normal);
    sum[6] += area * zOf(normal);
    sum[7] += area * dot(place, normal);
  }
}

/** For each cluster: the sum of its normals' dot products with their hints, and the sum of those products' sizes. */
export function sumHints(orienting: Orienting, hints: Vectors, sums: Doubles): void {
  for (let point = 0; point < orienting.graph.tree.count; point++) {
    const agreement = dot(orienting.normals[point], hints[point]);
    sums[2 * orienting.labels[point]] += agreement;
    sums[2 * orienting.labels[point] + 1] += abs<f32>(agreement);
  }
}
