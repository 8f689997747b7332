// Cuts a mesh along the zero line of a number given at its vertices, and keeps the negative side.

import { Floats, Integers } from "../../compute/kernels/memory";
import { clamped, dot, mixed, normalized } from "../../compute/kernels/vector";
import { Mesh, storeTriple } from "./mesh";

function keptCorners(mesh: Mesh, depths: Floats, triangle: i32): i32 {
  const corners = mesh.triangles.from(3 * triangle);
  return i32(depths[corners[0]] < 0) | (i32(depths[corners[1]] < 0) << 1) | (i32(depths[corners[2]] < 0) << 2);
}

export function countCut(mesh: Mesh, depths: Floats): i32 {
  let count = 0;
  for (let triangle = 0; triangle < mesh.triangleCount; triangle++)
    count += i32(keptCorners(mesh, depths, triangle) % 7 !== 0);
  return count;
}

let source = changetype<Mesh>(0);
let target = changetype<Mesh>(0);
let sourceDepths = changetype<Floats>(0);
/** An open hash table: an edge's kept end plus 1, its lost end, and the vertex on it. */
let cuts = changetype<Integers>(0);
let cutMask = 0;

function addVertex(first: i32, second: i32, share: f32): i32 {
  const normal = mixed(source.normals.lanes(3 * first), source.normals.lanes(3 * second), share);
  storeTriple(
    target.positions,
    target.vertexCount,
    mixed(source.positions.lanes(3 * first), source.positions.lanes(3 * second), share),
  );
  storeTriple(
    target.normals,
    target.vertexCount,
    dot(normal, normal) > 0.01 ? normalized(normal) : source.normals.lanes(3 * first),
  );
  return target.vertexCount++;
}

function cutEdge(kept: i32, lost: i32): i32 {
  let slot = cuts.from(3 * ((kept * 31337 + lost * 7) & cutMask));
  for (let place = kept * 31337 + lost * 7; slot[0] !== 0; slot = cuts.from(3 * (++place & cutMask))) {
    if (slot[0] === kept + 1 && slot[1] === lost) return slot[2];
  }
  slot[0] = kept + 1;
  slot[1] = lost;
  slot[2] = addVertex(kept, lost, clamped(sourceDepths[kept] / (sourceDepths[kept] - sourceDepths[lost]), 0.05, 0.95));
  return slot[2];
}

function addTriangle(first: i32, second: i32, third: i32): void {
  const corners = target.triangles.from(3 * target.triangleCount++);
  corners[0] = first;
  corners[1] = second;
  corners[2] = third;
}

/** Fills `clipped` and sets its counts. `table` is `tableSize` zeroed slots, a power of two; `numbers` is a word a vertex. */
export function clipMesh(
  mesh: Mesh,
  depths: Floats,
  numbers: Integers,
  table: Integers,
  tableSize: i32,
  clipped: Mesh,
): void {
  source = mesh;
  target = clipped;
  sourceDepths = depths;
  cuts = table;
  cutMask = tableSize - 1;
  clipped.vertexCount = 0;
  clipped.triangleCount = 0;
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++)
    if (depths[vertex] < 0) numbers[vertex] = addVertex(vertex, vertex, 0);
  for (let triangle = 0; triangle < mesh.triangleCount; triangle++) {
    const kept = keptCorners(mesh, depths, triangle);
    if (kept === 0) continue;
    // Start at the corner that differs from the other two.
    const odd = ctz(popcnt(kept) === 2 ? ~kept : kept);
    const a = mesh.triangles[3 * triangle + odd];
    const b = mesh.triangles[3 * triangle + ((odd + 1) % 3)];
    const c = mesh.triangles[3 * triangle + ((odd + 2) % 3)];
    if (kept === 7) addTriangle(numbers[a], numbers[b], numbers[c]);
    else if (popcnt(kept) === 1) addTriangle(numbers[a], cutEdge(a, b), cutEdge(a, c));
    else {
      addTriangle(cutEdge(b, a), numbers[b], numbers[c]);
      addTriangle(cutEdge(b, a), numbers[c], cutEdge(c, a));
    }
  }
}
