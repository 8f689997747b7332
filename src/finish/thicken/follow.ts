// Finds the cells of a grid that a wall's surface passes through, by spreading from seeds.

import type { Wall } from "../../compute/generated.ts";
import { Vectors } from "../../compute/span.ts";
import { HEAVY, type Workspace } from "../../compute/workspace.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { unitNormal } from "../../mesh/triangle-normal.ts";
import { CUBE_CASES } from "./cube.ts";
import { CORNERS, type SparseGrid } from "./grid.ts";

/** The mesh has a seed for this many squared cells. A cavity that none finds is too small to matter. */
const SEED_AREA = 36;
/** Steps that fill a square evenly (the plastic number's). */
const [STEP_ACROSS, STEP_UP] = [0.7548776662, 0.569840291];

/** The cells at each of some depths behind an even sample of the mesh. */
export function seedCells({ positions, triangles }: Mesh, grid: SparseGrid, depths: number[]): number[] {
  const normal = new Float64Array(3);
  const seeds = depths.map((): number[] => []);
  for (let at = 0, owed = 1, count = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [triangles[at], triangles[at + 1], triangles[at + 2]];
    for (owed += unitNormal(positions, a, b, c, normal) / (SEED_AREA * grid.cell ** 2); owed >= 1; owed--) {
      const [across, up] = [(++count * STEP_ACROSS) % 1, (count * STEP_UP) % 1];
      const [second, third] = across + up > 1 ? [1 - across, 1 - up] : [across, up];
      for (const [index, depth] of depths.entries()) {
        const [x, y, z] = grid.origin.map((start, axis) => {
          const first = positions[3 * a + axis];
          const place = first + second * (positions[3 * b + axis] - first) + third * (positions[3 * c + axis] - first);
          return Math.floor((place - depth * normal[axis] - start) / grid.cell);
        });
        seeds[index].push(grid.nodeAt(x, y, z));
      }
    }
  }
  return seeds.flat();
}

/** Fills in the corners of a cell, and returns a bit for each that is solid. */
export function solidCorners(grid: SparseGrid, cell: number, corners: Int32Array): number {
  let solid = 0;
  for (let corner = 0; corner < CORNERS; corner++) {
    corners[corner] = grid.cornerOf(cell, corner);
    if (grid.values[corners[corner]] < 0) solid |= 1 << corner;
  }
  return solid;
}

/** Every cell of each surface that passes through a seed. `expected` is about how many, for the progress. */
export async function followWall(
  work: Workspace,
  wall: Wall,
  grid: SparseGrid,
  seeds: number[],
  expected: number,
): Promise<number[]> {
  const cells: number[] = [];
  let wave: number[] = [];
  const visit = (cell: number): void => {
    if (grid.visits[cell] === 0) wave.push(cell);
    grid.visits[cell] = 1;
  };
  for (const seed of seeds) visit(seed);
  for (let sampled = 0; wave.length > 0; ) {
    const current = wave;
    const corners = new Int32Array(CORNERS * current.length);
    for (let at = 0; at < corners.length; at++) corners[at] = grid.cornerOf(current[at >> 3], at & 7);
    await sampleNodes(work.toward(0.5 * Math.min(cells.length / expected, 1)), wall, grid, sampled);
    sampled = grid.count;
    wave = [];
    for (const [index, cell] of current.entries()) {
      let solid = 0;
      for (let corner = 0; corner < CORNERS; corner++) {
        if (grid.values[corners[CORNERS * index + corner]] < 0) solid |= 1 << corner;
      }
      const { faces } = CUBE_CASES[solid];
      if (faces.length > 0) cells.push(cell);
      for (const face of faces) {
        const [axis, step] = [face >> 1, face & 1 ? 1 : -1];
        visit(grid.nodeBeside(cell, axis === 0 ? step : 0, axis === 1 ? step : 0, axis === 2 ? step : 0));
      }
    }
  }
  return inSpatialOrder(grid, cells);
}

/** Gives a value to the nodes from `first` on. */
function sampleNodes(outer: Workspace, wall: Wall, grid: SparseGrid, first: number): Promise<void> {
  return outer.scoped(async (work) => {
    const points = work.allocate(Vectors, grid.count - first);
    const lanes = points.view;
    for (let node = first; node < grid.count; node++) grid.store(node, lanes, node - first);
    await work.each("sampleWall", points.length, 2 * HEAVY, wall, points);
    for (let node = first; node < grid.count; node++) grid.values[node] = lanes[4 * (node - first) + 3];
  });
}

/** Along a Morton curve, since searches over a mesh are quick only if triangles that are near in order are near in space. */
function inSpatialOrder({ coordinates, count }: SparseGrid, cells: number[]): number[] {
  let largest = 1;
  for (let at = 0; at < 3 * count; at++) largest = Math.max(largest, coordinates[at]);
  const shift = Math.max(32 - Math.clz32(largest) - 9, 0);
  const spread = Int32Array.from({ length: 512 }, (_, value) => Number.parseInt(value.toString(2), 8));
  const keys = new Float64Array(cells.length);
  for (let index = 0; index < keys.length; index++) {
    let code = 0;
    for (let axis = 0; axis < 3; axis++) code |= spread[coordinates[3 * cells[index] + axis] >> shift] << axis;
    keys[index] = code * 2 ** 26 + cells[index];
  }
  return Array.from(keys.sort(), (key) => key % 2 ** 26);
}
