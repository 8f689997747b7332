// Cuts a tile's mesh back to just inside its box, and parts it into a body, which is finished and put away, and a narrow
// hem along the cut, which waits to be sewn to its neighbours'.

import type { Bounds } from "../cloud/bounds.ts";
import type { Scope } from "../compute/scope.ts";
import { Bytes } from "../compute/span.ts";
import type { Sharpened } from "../extract/sharpen.ts";
import { allocateMesh } from "../mesh/heap-mesh.ts";
import { depthIn } from "./layout.ts";
import { type Sheet, sheetOf } from "./sheet.ts";

/** The cut keeps this many edges from the box's wall, so that a row of triangles fits between two tiles. */
const CLEARANCE = 0.3;
/** The rings of vertices inside the cut that belong to the hem alone. */
const RINGS = 2;
const OUTSIDE = -1;
const INNER = RINGS + 1;

/** Its first vertices are those on the cut, and its pinned ones are the body's, in the same order. */
export interface Hem extends Sheet {
  creases: Uint8Array;
  /** For each vertex on the cut: the length of the edges there, and the vertex before it along the cut, or -1. */
  widths: number[];
  befores: number[];
}

export function cutTile(scope: Scope, { mesh, creases }: Sharpened, box: Bounds): { body: Sharpened; hem: Hem } {
  const sheet = sheetOf(mesh);
  const { triangles } = sheet;
  const { depths, widths } = measureDepths(sheet, box);
  const rings = countRings(triangles, depths);

  // 1 for a vertex of the body, 2 for one of the hem, and 3 for one of both.
  const uses = new Uint8Array(depths.length);
  const hemmed: number[] = [];
  let triangleCount = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const a = triangles[at];
    const b = triangles[at + 1];
    const c = triangles[at + 2];
    if (Math.max(rings[a], rings[b], rings[c]) === OUTSIDE) continue;
    const use = Math.min(rings[a], rings[b], rings[c]) === INNER ? 1 : 2;
    if (use === 1) triangleCount++;
    else hemmed.push(a, b, c);
    uses[a] |= use;
    uses[b] |= use;
    uses[c] |= use;
  }
  const having = (use: number): Uint32Array => {
    const found = new Uint32Array(uses.length);
    let count = 0;
    for (let vertex = 0; vertex < uses.length; vertex++)
      if (uses[vertex] === use && depths[vertex] < 0) found[count++] = vertex;
    return found.subarray(0, count);
  };
  const [own, shared] = [having(1), having(3)];
  const flags = creases?.view ?? new Uint8Array(depths.length);
  const hem = {
    ...clipHem(sheet, hemmed, [...having(2), ...shared], { depths, widths, flags }),
    pinned: shared.length,
  };

  const body = allocateMesh(scope, mesh.frame, own.length + shared.length, triangleCount);
  const bodyCreases = scope.allocate(Bytes, body.vertexCount);
  body.pinned = shared.length;
  const [target, targetFlags, numbers] = [sheetOf(body), bodyCreases.view, new Uint32Array(depths.length)];
  for (let number = 0, count = body.vertexCount; number < count; number++) {
    const vertex = number < own.length ? own[number] : shared[number - own.length];
    numbers[vertex] = number;
    targetFlags[number] = flags[vertex];
    for (let axis = 0; axis < 3; axis++) {
      target.positions[3 * number + axis] = sheet.positions[3 * vertex + axis];
      target.normals[3 * number + axis] = sheet.normals[3 * vertex + axis];
    }
  }
  for (let at = 0, to = 0; at < triangles.length; at += 3) {
    if (Math.min(rings[triangles[at]], rings[triangles[at + 1]], rings[triangles[at + 2]]) < INNER) continue;
    for (let corner = at; corner < at + 3; corner++) target.triangles[to++] = numbers[triangles[corner]];
  }
  return { body: { mesh: body, creases: bodyCreases }, hem };
}

/** For each vertex: how far it lies outside the cut, and the mean of its triangles' longest edges. */
function measureDepths({ positions, triangles }: Sheet, box: Bounds): Record<"depths" | "widths", Float32Array> {
  const [depths, widths] = [0, 1].map(() => new Float32Array(positions.length / 3));
  const squared = (from: number, to: number): number =>
    (positions[from] - positions[to]) ** 2 +
    (positions[from + 1] - positions[to + 1]) ** 2 +
    (positions[from + 2] - positions[to + 2]) ** 2;
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    const longest = Math.sqrt(Math.max(squared(a, b), squared(b, c), squared(c, a)));
    for (let corner = at; corner < at + 3; corner++) {
      widths[triangles[corner]] += longest;
      depths[triangles[corner]]++;
    }
  }
  for (let vertex = 0; vertex < depths.length; vertex++) {
    widths[vertex] /= depths[vertex] || 1;
    depths[vertex] = depthIn(box, positions, 3 * vertex) + CLEARANCE * widths[vertex];
  }
  return { depths, widths };
}

/** For each vertex, how many edges it is from one outside the cut, up to `INNER`. */
function countRings(triangles: Uint32Array, depths: Float32Array): Int8Array {
  const rings = new Int8Array(depths.length);
  for (let vertex = 0; vertex < rings.length; vertex++) rings[vertex] = depths[vertex] < 0 ? INNER : OUTSIDE;
  for (let ring = 1; ring <= RINGS; ring++) {
    for (let at = 0; at < triangles.length; at += 3) {
      if (Math.min(rings[triangles[at]], rings[triangles[at + 1]], rings[triangles[at + 2]]) >= ring) continue;
      for (let corner = at; corner < at + 3; corner++)
        rings[triangles[corner]] = Math.min(rings[triangles[corner]], ring);
    }
  }
  return rings;
}

interface Marks {
  depths: Float32Array;
  widths: Float32Array;
  flags: Uint8Array;
}

/** `kept` are the vertices of the triangles in `corners` that lie inside the cut. */
function clipHem(
  sheet: Sheet,
  corners: number[],
  kept: number[],
  { depths, widths, flags }: Marks,
): Omit<Hem, "pinned"> {
  const [positions, normals, creases, cutWidths, befores]: number[][] = [[], [], [], [], []];
  function addVertex(from: number, to: number, share: number): void {
    const mixed = (values: Float32Array): number[] =>
      [0, 1, 2].map((axis) => (1 - share) * values[3 * from + axis] + share * values[3 * to + axis]);
    const normal = mixed(sheet.normals);
    const length = Math.hypot(...normal);
    positions.push(...mixed(sheet.positions));
    normals.push(
      ...(length > 0.1 ? normal.map((value) => value / length) : sheet.normals.subarray(3 * from, 3 * from + 3)),
    );
    creases.push(flags[from] && flags[to]);
  }
  const cuts = new Map<number, number>();
  // Until the vertices on the cut have been counted, they go by the complements of their numbers.
  function cut(inside: number, outside: number): number {
    const key = inside * depths.length + outside;
    const known = cuts.get(key);
    if (known !== undefined) return ~known;
    addVertex(inside, outside, Math.min(Math.max(depths[inside] / (depths[inside] - depths[outside]), 0.03), 0.97));
    cutWidths.push(widths[inside]);
    cuts.set(key, befores.length);
    return ~(befores.push(-1) - 1);
  }
  const clipped: number[] = [];
  for (let at = 0; at < corners.length; at += 3) {
    const polygon = [0, 1, 2].flatMap((corner) => {
      const [vertex, next] = [corners[at + corner], corners[at + ((corner + 1) % 3)]];
      if (depths[vertex] >= 0) return depths[next] < 0 ? [cut(next, vertex)] : [];
      return depths[next] < 0 ? [vertex] : [vertex, cut(vertex, next)];
    });
    for (const [corner, vertex] of polygon.entries()) {
      const next = polygon[(corner + 1) % polygon.length];
      if (vertex < 0 && next < 0) befores[~next] = ~vertex;
      if (corner > 1) clipped.push(polygon[0], polygon[corner - 1], vertex);
    }
  }
  const numbers = new Map(kept.map((vertex, index) => [vertex, befores.length + index]));
  for (const vertex of kept) addVertex(vertex, vertex, 0);
  return {
    positions: Float32Array.from(positions),
    normals: Float32Array.from(normals),
    triangles: Uint32Array.from(clipped, (vertex) => numbers.get(vertex) ?? ~vertex),
    creases: Uint8Array.from(creases),
    widths: cutWidths,
    befores,
  };
}
