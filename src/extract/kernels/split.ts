// Writes a mesh again with its cuts as vertices. New vertices and triangles follow the old ones that they came from, so
// that what is near in space stays near in the mesh.

import { Bytes, Integers, reserve } from "../../compute/kernels/memory";
import { dot, normalized, plus, spareOf, squaredDistance } from "../../compute/kernels/vector";
import { Mesh, normalOf, storeTriple, vertexOf } from "../../mesh/kernels/mesh";
import { Cuts, isPoint, NO_POINT, slotOfEdge } from "./cuts";
import { cornerOf, Sharpening } from "./sharpen";

/** An end this near its edge's cut, as a share of the edge, moves onto the crease instead. */
const SNAP: f32 = 0.2;
const FREE = -1;
const HELD = -2;

/** Moves vertices onto creases that they nearly touch, marks them in `creases`, and drops their edges' cuts. */
export function snapEnds(mesh: Mesh, cuts: Cuts, choices: Integers, creases: Bytes): void {
  for (let side = 0; side < 2 * cuts.count; side++) choices[cuts.ends[side]] = FREE;
  for (let side = 0; side < 2 * cuts.count; side++) {
    const vertex = cuts.ends[side];
    const rival = choices[vertex];
    const point = cuts.points[side >> 1];
    if (rival === HELD || !isPoint(point)) continue;
    const place = vertexOf(mesh, vertex);
    // By a corner, an end has more than one crease to choose from.
    const isTorn = rival >= 0 && dot(normalOf(mesh, cuts.ends[side ^ 1]), normalOf(mesh, cuts.ends[rival ^ 1])) < 0.9;
    if (isTorn || spareOf(point) < 0) choices[vertex] = HELD;
    else if (rival === FREE || squaredDistance(place, point) < squaredDistance(place, cuts.points[rival >> 1]))
      choices[vertex] = side;
  }
  for (let side = 0; side < 2 * cuts.count; side++) {
    const vertex = cuts.ends[side];
    if (choices[vertex] !== side || abs<f32>(spareOf(cuts.points[side >> 1]) - f32(side & 1)) > SNAP) continue;
    const other = cuts.ends[side ^ 1];
    if (creases[other] || choices[other] === HELD) continue;
    creases[vertex] = 1;
    storeTriple(mesh.positions, vertex, cuts.points[side >> 1]);
    storeTriple(mesh.normals, vertex, normalized(plus(normalOf(mesh, vertex), normalOf(mesh, other))));
  }
  for (let side = 0; side < 2 * cuts.count; side++) if (creases[cuts.ends[side]]) cuts.points[side >> 1] = NO_POINT;
}

/** For each side of the last triangle, its cut or −1. */
const sides = reserve<i32>(3);

function countCuts(sharpening: Sharpening, cuts: Cuts, corners: Integers): i32 {
  const isNear = sharpening.isNear;
  if (isNear[corners[0]] + isNear[corners[1]] + isNear[corners[2]] < 2) return 0;
  let count = 0;
  for (let side = 0; side < 3; side++) {
    const edge = cuts.slots[slotOfEdge(cuts, corners[side], corners[(side + 1) % 3])];
    sides[side] = edge >= 0 && isPoint(cuts.points[edge]) ? edge : -1;
    count += i32(sides[side] >= 0);
  }
  return count;
}

/** Narrows `isNear` to the ends of cuts, gives each old vertex its new number, and returns how many numbers there are. */
export function numberCuts(sharpening: Sharpening, cuts: Cuts, numbers: Integers): i32 {
  const mesh = sharpening.mesh;
  sharpening.isNear.clear(mesh.vertexCount);
  numbers.clear(mesh.vertexCount);
  for (let edge = 0; edge < cuts.count; edge++) {
    if (!isPoint(cuts.points[edge])) continue;
    numbers[cuts.ends[2 * edge]] += 1;
    cuts.vertices[edge] = numbers[cuts.ends[2 * edge]];
    sharpening.isNear[cuts.ends[2 * edge]] = sharpening.isNear[cuts.ends[2 * edge + 1]] = 1;
  }
  let total = 0;
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
    const extra = numbers[vertex];
    numbers[vertex] = total;
    total += 1 + extra;
  }
  for (let edge = 0; edge < cuts.count; edge++) cuts.vertices[edge] += numbers[cuts.ends[2 * edge]];
  return total;
}

function addTriangle(mesh: Mesh, a: i32, b: i32, c: i32): void {
  const corners = mesh.triangles.from(3 * mesh.triangleCount++);
  corners[0] = a;
  corners[1] = b;
  corners[2] = c;
}

function setVertex(mesh: Mesh, vertex: i32, place: v128, normal: v128): void {
  storeTriple(mesh.positions, vertex, place);
  storeTriple(mesh.normals, vertex, normal);
}

/** `target` starts with the vertices that `numberCuts` counted and no triangles. Corners are added at its end. */
export function splitAtCuts(
  sharpening: Sharpening,
  cuts: Cuts,
  numbers: Integers,
  snapped: Bytes,
  target: Mesh,
  creases: Bytes,
): void {
  const mesh = sharpening.mesh;
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
    setVertex(target, numbers[vertex], vertexOf(mesh, vertex), normalOf(mesh, vertex));
    creases[numbers[vertex]] = snapped[vertex];
  }
  for (let edge = 0; edge < cuts.count; edge++) {
    if (!isPoint(cuts.points[edge])) continue;
    const normal = plus(normalOf(mesh, cuts.ends[2 * edge]), normalOf(mesh, cuts.ends[2 * edge + 1]));
    setVertex(target, cuts.vertices[edge], cuts.points[edge], normalized(normal));
    creases[cuts.vertices[edge]] = 1;
  }
  for (let triangle = 0; triangle < mesh.triangleCount; triangle++) {
    const corners = mesh.triangles.from(3 * triangle);
    const count = countCuts(sharpening, cuts, corners);
    if (count === 0) addTriangle(target, numbers[corners[0]], numbers[corners[1]], numbers[corners[2]]);
    else if (count < 3) splitAlong(cuts, corners, numbers, target);
    else splitCorner(sharpening, cuts, corners, numbers, target, creases);
  }
}

function splitAlong(cuts: Cuts, corners: Integers, numbers: Integers, target: Mesh): void {
  let turn = 0;
  while (sides[turn] < 0 || sides[(turn + 2) % 3] >= 0) turn++;
  const a = numbers[corners[turn]];
  const b = numbers[corners[(turn + 1) % 3]];
  const c = numbers[corners[(turn + 2) % 3]];
  const first = cuts.vertices[sides[turn]];
  if (sides[(turn + 1) % 3] < 0) {
    addTriangle(target, a, first, c);
    addTriangle(target, first, b, c);
    return;
  }
  const second = cuts.vertices[sides[(turn + 1) % 3]];
  addTriangle(target, first, b, second);
  const isFromFirst =
    squaredDistance(vertexOf(target, first), vertexOf(target, c)) <
    squaredDistance(vertexOf(target, second), vertexOf(target, a));
  addTriangle(target, a, first, isFromFirst ? c : second);
  addTriangle(target, isFromFirst ? first : a, second, c);
}

function splitCorner(
  sharpening: Sharpening,
  cuts: Cuts,
  corners: Integers,
  numbers: Integers,
  target: Mesh,
  creases: Bytes,
): void {
  const corner = cornerOf(sharpening, corners);
  const middle = target.vertexCount;
  let normal = f32x4.splat(0);
  for (let side = 0; side < 3; side++) {
    const before = cuts.vertices[sides[(side + 2) % 3]];
    const after = cuts.vertices[sides[side]];
    addTriangle(target, before, numbers[corners[side]], after);
    if (isPoint(corner)) addTriangle(target, before, after, middle);
    normal = plus(normal, normalOf(sharpening.mesh, corners[side]));
  }
  if (isPoint(corner)) {
    setVertex(target, target.vertexCount++, corner, normalized(normal));
    creases[middle] = 1;
  } else addTriangle(target, cuts.vertices[sides[0]], cuts.vertices[sides[1]], cuts.vertices[sides[2]]);
}
