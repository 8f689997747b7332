// Finds the triangles that pass through others, by walking a hierarchy against itself. A sheet cannot reach another
// that faces its own way without first crossing one that faces it, so pairs whose normals are alike may be passed over
// (after Volino and Magnenat-Thalmann 1994), and smooth parts are settled high in the hierarchy.

import { Bytes, Floats, Optional, reserve } from "../../compute/kernels/memory";
import {
  cross,
  dot,
  dotLanes,
  greaterLanes,
  lesserLanes,
  minus,
  normalized,
  spareOf,
  splat,
  splatX,
  splatY,
  splatZ,
  squaredDistance,
  xOf,
  yOf,
  zOf,
} from "../../compute/kernels/vector";
import { angleOver, boxesMeet, Hierarchy, hasNode, nodeOf, RUN } from "./hierarchy";
import { vertexOf } from "./mesh";
import { areFoldedFlat, trianglesCross } from "./piercing";

@unmanaged
export class Crossings {
  hierarchy: Hierarchy;
  /** Whether pairs with like normals are tested too. */
  isThorough: bool;
  /** Whether neighbours that are folded flat count as crossing. */
  withFolds: bool;
  /** Set to 1 for each vertex of a triangle that crosses another. */
  marks: Bytes;
  /** Triangles with a vertex that is not 0 here are left out. */
  excused: Optional<Bytes>;
  pairs: i32;
}

/** Normals within this angle of each other are alike. */
const ALIKE: f32 = 1.4;
const ALIKE_COSINE: f32 = 0.17;
/** A leaf whose cone is wider than this may hold a fold, whose outer layers are alike and yet can cross. */
const CRUMPLED: f32 = 1.5;

/** Recently used leaves: for each, nine rows of RUN numbers, which are the triangles' boxes and normals. */
const CACHED = 64;
const cache = reserve<f32>(CACHED * 9 * RUN);
const cachedLeaves = reserve<i32>(CACHED);

let search = changetype<Crossings>(0);

function storeColumn(rows: Floats, value: v128): void {
  rows[0] = xOf(value);
  rows[RUN] = yOf(value);
  rows[2 * RUN] = zOf(value);
}

/** `half` keeps the two leaves of a pair from taking each other's place. */
function rowsOf(leaf: i32, half: i32): Floats {
  const slot = (leaf & (CACHED / 2 - 1)) + half * (CACHED / 2);
  const rows = cache.from(slot * 9 * RUN);
  if (cachedLeaves[slot] === leaf) return rows;
  cachedLeaves[slot] = leaf;
  const mesh = search.hierarchy.mesh;
  const excused = search.excused;
  for (let index = 0; index < RUN; index++) {
    const corners = mesh.triangles.from(3 * (RUN * leaf + index));
    let isAbsent = RUN * leaf + index >= mesh.triangleCount || corners[0] < 0;
    if (!isAbsent && excused.exists) isAbsent = (excused[corners[0]] | excused[corners[1]] | excused[corners[2]]) !== 0;
    if (isAbsent) {
      rows[index] = Infinity;
      rows[3 * RUN + index] = -Infinity;
      continue;
    }
    const a = vertexOf(mesh, corners[0]);
    const b = vertexOf(mesh, corners[1]);
    const c = vertexOf(mesh, corners[2]);
    storeColumn(rows.from(index), lesserLanes(a, lesserLanes(b, c)));
    storeColumn(rows.from(3 * RUN + index), greaterLanes(a, greaterLanes(b, c)));
    storeColumn(rows.from(6 * RUN + index), normalized(cross(minus(b, a), minus(c, a))));
  }
  return rows;
}

function columnOf(rows: Floats): v128 {
  return f32x4(rows[0], rows[RUN], rows[2 * RUN], 0);
}

/** A bit for each of a leaf's triangles whose box meets a box, and whose normal is further than a cosine from the one given. */
function suspectsIn(rows: Floats, low: v128, high: v128, normal: v128, cosine: f32): i32 {
  const limit = splat(cosine);
  let suspects = 0;
  for (let index = 0; index < RUN; index += 4) {
    const four = rows.from(index);
    const x = v128.and(f32x4.le(four.lanes(0), splatX(high)), f32x4.ge(four.lanes(3 * RUN), splatX(low)));
    const y = v128.and(f32x4.le(four.lanes(RUN), splatY(high)), f32x4.ge(four.lanes(4 * RUN), splatY(low)));
    const z = v128.and(f32x4.le(four.lanes(2 * RUN), splatZ(high)), f32x4.ge(four.lanes(5 * RUN), splatZ(low)));
    const likeness = dotLanes(
      four.lanes(6 * RUN),
      four.lanes(7 * RUN),
      four.lanes(8 * RUN),
      splatX(normal),
      splatY(normal),
      splatZ(normal),
    );
    suspects |= i32x4.bitmask(v128.and(v128.and(x, y), v128.and(z, f32x4.lt(likeness, limit)))) << index;
  }
  return suspects;
}

function crossLeaves(leaf: i32, otherLeaf: i32): void {
  const mesh = search.hierarchy.mesh;
  const rows = rowsOf(leaf, 0);
  const otherRows = rowsOf(otherLeaf, 1);
  const node = nodeOf(search.hierarchy, 0, otherLeaf);
  const widest = max(spareOf(node[2]), spareOf(nodeOf(search.hierarchy, 0, leaf)[2]));
  const cosine: f32 = search.isThorough || widest > CRUMPLED ? 2 : ALIKE_COSINE;
  for (let near = suspectsIn(rows, node[0], node[1], splat(0), cosine); near !== 0; near &= near - 1) {
    const index = ctz(near);
    const column = rows.from(index);
    const normal = columnOf(column.from(6 * RUN));
    let suspects = suspectsIn(otherRows, columnOf(column), columnOf(column.from(3 * RUN)), normal, cosine);
    if (leaf === otherLeaf) suspects &= -2 << index;
    const one = mesh.triangles.from(3 * (RUN * leaf + index));
    for (; suspects !== 0; suspects &= suspects - 1) {
      const other = mesh.triangles.from(3 * (RUN * otherLeaf + ctz(suspects)));
      const isFolded = search.withFolds && areFoldedFlat(mesh.positions, one, other);
      if (!isFolded && !trianglesCross(mesh.positions, one, other)) continue;
      for (let corner = 0; corner < 3; corner++) {
        search.marks[one[corner]] = 1;
        search.marks[other[corner]] = 1;
      }
      atomic.add<i32>(changetype<usize>(search) + offsetof<Crossings>("pairs"), 1);
    }
  }
}

/** Tests each leaf under one node against those under another that do not come before it. */
function crossNodes(level: i32, index: i32, otherLevel: i32, otherIndex: i32): void {
  const hierarchy = search.hierarchy;
  if ((otherIndex + 1) << otherLevel <= index << level) return;
  if (!hasNode(hierarchy, level, index) || !hasNode(hierarchy, otherLevel, otherIndex)) return;
  const node = nodeOf(hierarchy, level, index);
  const other = nodeOf(hierarchy, otherLevel, otherIndex);
  if (!boxesMeet(node[0], node[1], other[0], other[1]) || spareOf(node[1]) + spareOf(other[1]) === 0) return;
  if (!search.isThorough && angleOver(dot(node[2], other[2])) + spareOf(node[2]) + spareOf(other[2]) < ALIKE) return;
  if ((level | otherLevel) === 0) crossLeaves(index, otherIndex);
  else if (otherLevel === 0 || (level > 0 && squaredDistance(node[0], node[1]) > squaredDistance(other[0], other[1]))) {
    crossNodes(level - 1, 2 * index, otherLevel, otherIndex);
    crossNodes(level - 1, 2 * index + 1, otherLevel, otherIndex);
  } else {
    crossNodes(level, index, otherLevel - 1, 2 * otherIndex);
    crossNodes(level, index, otherLevel - 1, 2 * otherIndex + 1);
  }
}

/** Over the nodes of one level. */
export function markCrossings(start: i32, end: i32, crossings: Crossings, level: i32): void {
  search = crossings;
  for (let slot = 0; slot < CACHED; slot++) cachedLeaves[slot] = -1;
  for (let index = start; index < end; index++) crossNodes(level, index, crossings.hierarchy.height, 0);
}
