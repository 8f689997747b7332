import type { Mesh } from "./mesh.ts";
import { unitNormal } from "./triangle-normal.ts";

/** The cosine of the least turn between two triangles that is shaded as a crease: 35 degrees. */
const CREASE = 0.82;
/** A vertex whose triangles all keep within half of that from its normal has no crease. This is that cosine, squared. */
const HALF_CREASE = (1 + CREASE) / 2;
/** The cosine of 12 degrees. Beside a crease some triangle has normals that differ by more, so the rest are passed over. */
const ALIKE = 0.978;
/** Corners in one call of a hot loop. Short calls get it compiled early. */
const BATCH = 3000;

/** How a mesh changes when each vertex on a crease is repeated for each side. */
export interface Creases {
  /** For each vertex that is added after the mesh's own, the one that it is a copy of. */
  copies: number[];
  /** The corners that move to a copy, in their order, each followed by that copy. */
  moves: number[];
  /** The vertices that get a side's normal, the copies last but otherwise in their order, each followed by x, y and z. */
  sides: number[];
}

export function findCreases(mesh: Mesh): Creases {
  const count = mesh.positions.length / 3;
  const { corners, earlier, latest, sources } = cornersAt(markBends(mesh), mesh.triangles);
  const targets = new Int32Array(corners.length).fill(-1);
  const [copies, ownSides, copiedSides, fan]: number[][] = [[], [], [], []];
  for (const source of sources) {
    fan.length = 0;
    for (let entry = latest[source] - 1; entry >= 0; entry = earlier[entry]) fan.push(entry);
    if (!groupFan(mesh, corners, fan.reverse())) continue;
    for (let group = 0; group < fan.length; group++) {
      if (groups[group] !== group) continue;
      const vertex = group === 0 ? source : count + copies.push(source) - 1;
      let x = 0;
      let y = 0;
      let z = 0;
      for (let member = group; member < fan.length; member++) {
        if (groups[member] !== group) continue;
        if (group > 0) targets[fan[member]] = vertex;
        x += faces[4 * member] * faces[4 * member + 3];
        y += faces[4 * member + 1] * faces[4 * member + 3];
        z += faces[4 * member + 2] * faces[4 * member + 3];
      }
      const size = Math.sqrt(x * x + y * y + z * z);
      const sides = group === 0 ? ownSides : copiedSides;
      if (size > 0) sides.push(vertex, x / size, y / size, z / size);
    }
  }
  const moves: number[] = [];
  for (let entry = 0; entry < targets.length; entry++)
    if (targets[entry] >= 0) moves.push(corners[entry], targets[entry]);
  return { copies, moves, sides: ownSides.concat(copiedSides) };
}

/** 1 for each vertex that may lie on a crease. */
function markBends({ positions, normals, triangles }: Mesh): Uint8Array {
  const isBent = new Uint8Array(positions.length / 3);
  for (let first = 0; first < triangles.length; first += BATCH) {
    markBatch(positions, normals, triangles.subarray(first, first + BATCH), isBent);
  }
  return isBent;
}

function markBatch(positions: Float32Array, normals: Float32Array, triangles: Uint32Array, isBent: Uint8Array): void {
  for (let first = 0; first < triangles.length; first += 3) {
    const a = (3 * triangles[first]) | 0;
    const b = (3 * triangles[first + 1]) | 0;
    const c = (3 * triangles[first + 2]) | 0;
    const nx = normals[a];
    const ny = normals[a + 1];
    const nz = normals[a + 2];
    const towardB = nx * normals[b] + ny * normals[b + 1] + nz * normals[b + 2];
    if (towardB > ALIKE && nx * normals[c] + ny * normals[c + 1] + nz * normals[c + 2] > ALIKE) continue;
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    const x = uy * vz - uz * vy;
    const y = uz * vx - ux * vz;
    const z = ux * vy - uy * vx;
    const least = Math.sqrt(HALF_CREASE * (x * x + y * y + z * z));
    if (x * nx + y * ny + z * nz < least) isBent[triangles[first]] = 1;
    if (x * normals[b] + y * normals[b + 1] + z * normals[b + 2] < least) isBent[triangles[first + 1]] = 1;
    if (x * normals[c] + y * normals[c + 1] + z * normals[c + 2] < least) isBent[triangles[first + 2]] = 1;
  }
}

/** The corners at the marked vertices. Those of one vertex are a list that starts at `latest` less 1 and runs through `earlier`. */
function cornersAt(marks: Uint8Array, triangles: Uint32Array) {
  const corners: number[] = [];
  for (let first = 0; first < triangles.length; first += BATCH) listMarked(marks, triangles, first, corners);
  const latest = new Int32Array(marks.length);
  const sources: number[] = [];
  const earlier = new Int32Array(corners.length);
  for (let entry = 0; entry < corners.length; entry++) {
    const vertex = triangles[corners[entry]];
    if (latest[vertex] === 0) sources.push(vertex);
    earlier[entry] = latest[vertex] - 1;
    latest[vertex] = entry + 1;
  }
  return { corners, earlier, latest, sources: Int32Array.from(sources).sort() };
}

function listMarked(marks: Uint8Array, triangles: Uint32Array, start: number, corners: number[]): void {
  for (let first = start, end = Math.min(start + BATCH, triangles.length); first < end; first += 3) {
    if ((marks[triangles[first]] | marks[triangles[first + 1]] | marks[triangles[first + 2]]) === 0) continue;
    for (let corner = first; corner < first + 3; corner++) if (marks[triangles[corner]]) corners.push(corner);
  }
}

/** For each triangle of the last fan: its unit normal and area, its two other vertices, and the first of its group. */
const [faces, nexts, lasts, groups]: number[][] = [[], [], [], []];
const face = new Float64Array(3);

/** Sorts the corners round one vertex into runs that no crease divides. False if there is only one. */
function groupFan({ positions, triangles }: Mesh, corners: number[], fan: number[]): boolean {
  for (let index = 0; index < fan.length; index++) {
    const corner = corners[fan[index]];
    const first = corner - (corner % 3);
    nexts[index] = triangles[first + ((corner + 1) % 3)];
    lasts[index] = triangles[first + ((corner + 2) % 3)];
    groups[index] = index;
    const area = unitNormal(positions, triangles[corner], nexts[index], lasts[index], face);
    for (let lane = 0; lane < 4; lane++) faces[4 * index + lane] = lane < 3 ? face[lane] : area;
  }
  let count = fan.length;
  for (let one = 0; one < fan.length; one++) {
    let other = 0;
    while (other < fan.length && nexts[other] !== lasts[one]) other++;
    if (other === fan.length || groups[one] === groups[other]) continue;
    let cosine = 0;
    for (let axis = 0; axis < 3; axis++) cosine += faces[4 * one + axis] * faces[4 * other + axis];
    if (faces[4 * one + 3] * faces[4 * other + 3] > 0 && cosine < CREASE) continue;
    const kept = Math.min(groups[one], groups[other]);
    const gone = Math.max(groups[one], groups[other]);
    for (let member = gone; member < fan.length; member++) if (groups[member] === gone) groups[member] = kept;
    count--;
  }
  return count > 1;
}
