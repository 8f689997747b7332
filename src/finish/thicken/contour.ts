// Marching cubes over the cells of a wall, with a vertex on each crease (Kobbelt, Botsch, Schwanecke and Seidel 2001).

import type { Wall } from "../../compute/generated.ts";
import { Vectors } from "../../compute/span.ts";
import { HEAVY, type Workspace } from "../../compute/workspace.ts";
import { CUBE_CASES } from "./cube.ts";
import { solidCorners } from "./follow.ts";
import { CORNERS, type SparseGrid } from "./grid.ts";

/** The cosine of the least turn between two normals that is a crease: 35 degrees. */
const CREASE = 0.82;
/** How strongly a crease's vertex is drawn to the middle of its polygon. */
const PULL = 0.01;

/** The polygons that a surface makes in the cells. */
export interface Polygons {
  cell: number;
  /** Eight numbers for each vertex: its place, 1 if that is behind the mesh, its normal if it has one, and a spare. */
  vertices: Float32Array;
  /** For each polygon, its size and then its vertices. The size is negative if a chord could lie in a cell's face. */
  loops: Int32Array;
}

export async function findPolygons(work: Workspace, wall: Wall, grid: SparseGrid, cells: number[]): Promise<Polygons> {
  const corners = new Int32Array(CORNERS);
  const numbers = new Int32Array(3 * grid.count).fill(-1);
  const [ends, loops]: number[][] = [[], []];
  for (const cell of cells) {
    const solid = solidCorners(grid, cell, corners);
    const found = CUBE_CASES[solid];
    for (const edges of found.loops) {
      loops.push(found.isAmbiguous && edges.length > 4 ? -edges.length : edges.length);
      for (const edge of edges) {
        const [low, high] = [corners[edge & 7], corners[(edge & 7) | (1 << (edge >> 3))]];
        const slot = 3 * low + (edge >> 3);
        if (numbers[slot] < 0) {
          numbers[slot] = ends.length / 2;
          if ((solid >> (edge & 7)) & 1) ends.push(low, high);
          else ends.push(high, low);
        }
        loops.push(numbers[slot]);
      }
    }
  }
  const pairs = work.allocate(Vectors, ends.length);
  const vertices = pairs.view;
  for (let index = 0; index < ends.length; index++) grid.store(ends[index], vertices, index);
  await work.toward(0.8).each("crossWall", ends.length / 2, 2 * HEAVY, wall, pairs);
  return { cell: grid.cell, vertices, loops: Int32Array.from(loops) };
}

export interface Contour {
  /** The polygons' vertices, and then those that were added within them. */
  positions: Float32Array;
  triangles: Uint32Array;
  /** For each added vertex, where its polygon starts among the loops. */
  sources: number[];
}

/** The polygons that start at the places in `blunted` get no crease, and so stay within their cells. */
export function triangulate({ cell, vertices, loops }: Polygons, blunted: Set<number>): Contour {
  const count = vertices.length / 8;
  const [added, sources]: number[][] = [[], []];
  const triangles = new Uint32Array(3 * loops.length);
  let length = 0;
  const addTriangle = (a: number, b: number, c: number): void => {
    triangles[length++] = a;
    triangles[length++] = b;
    triangles[length++] = c;
  };
  /** Triangles whose outer edge crosses a crease, and which wait for the one on its other side. */
  const waiting = new Map<number, number>();
  const joined = new Set<number>();
  for (let start = 0; start < loops.length; start += 1 + Math.abs(loops[start])) {
    const size = Math.abs(loops[start]);
    const isSharp = hasCrease(vertices, loops, start + 1, size) && !blunted.has(start);
    if (!isSharp && loops[start] > 0) {
      for (let at = start + 2; at < start + size; at++) addTriangle(loops[start + 1], loops[at], loops[at + 1]);
      continue;
    }
    const loop = [...loops.subarray(start + 1, start + 1 + size)];
    const centre = count + sources.push(start) - 1;
    added.push(...(isSharp ? onCrease(vertices, loop, cell) : middleOf(vertices, loop)));
    for (const [index, tail] of loop.entries()) {
      const head = loop[(index + 1) % size];
      const other = isSharp ? waiting.get(head * count + tail) : undefined;
      const link = other === undefined ? -1 : triangles[other] * loops.length + centre;
      if (other === undefined || joined.has(link)) {
        if (isSharp && isCrease(vertices, tail, head)) waiting.set(tail * count + head, length);
        addTriangle(centre, tail, head);
      } else {
        // The edge is turned so that it runs along the crease.
        joined.add(link);
        triangles[other + 2] = centre;
        addTriangle(centre, tail, triangles[other]);
      }
    }
  }
  const positions = new Float32Array(3 * count + added.length);
  for (let at = 0; at < 3 * count; at++) positions[at] = vertices[8 * Math.floor(at / 3) + (at % 3)];
  positions.set(added, 3 * count);
  return { positions, triangles: triangles.subarray(0, length), sources };
}

function isCrease(vertices: Float32Array, one: number, other: number): boolean {
  let [product, first, second] = [0, 0, 0];
  for (let lane = 4; lane < 7; lane++) {
    product += vertices[8 * one + lane] * vertices[8 * other + lane];
    first += vertices[8 * one + lane] ** 2;
    second += vertices[8 * other + lane] ** 2;
  }
  return product < CREASE * first * second;
}

function hasCrease(vertices: Float32Array, loops: Int32Array, first: number, size: number): boolean {
  for (let index = 0; index < size; index++) {
    if (isCrease(vertices, loops[first + index], loops[first + ((index + 1) % size)])) return true;
  }
  return false;
}

function middleOf(vertices: Float32Array, loop: number[]): number[] {
  return [0, 1, 2].map((axis) => loop.reduce((sum, vertex) => sum + vertices[8 * vertex + axis], 0) / loop.length);
}

/** The place closest to the tangent planes of a polygon's vertices, or its middle if that is far. */
function onCrease(vertices: Float32Array, loop: number[], cell: number): number[] {
  const middle = middleOf(vertices, loop);
  const rows = [0, 1, 2].map((row) => [0, 1, 2, 3].map((column) => (row === column ? PULL : 0)));
  for (const vertex of loop) {
    const normal = vertices.subarray(8 * vertex + 4, 8 * vertex + 7);
    const height = middle.reduce((sum, value, axis) => sum + normal[axis] * (vertices[8 * vertex + axis] - value), 0);
    for (const [axis, row] of rows.entries()) {
      for (let column = 0; column < 4; column++) row[column] += normal[axis] * (column < 3 ? normal[column] : height);
    }
  }
  // The system is positive definite, so elimination needs no pivoting.
  for (const [axis, pivot] of rows.entries()) {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[axis] / pivot[axis];
      for (let column = 0; column < 4; column++) row[column] -= factor * pivot[column];
    }
  }
  const step = rows.map((row, axis) => row[3] / row[axis]);
  return Math.hypot(...step) < 1.5 * cell ? middle.map((value, axis) => value + step[axis]) : middle;
}
