// An outline drawn on a grid, as a signed distance that a mesh can be cut along.
import { InputError } from "../errors.ts";
import { nextCorner, type Triangulation } from "../spatial/triangulation.ts";

/** Node (column, row) stands at the middle of the square whose lower corner is `cell` × (left + column, bottom + row). */
export interface Coverage {
  cell: number;
  left: number;
  bottom: number;
  columns: number;
  rows: number;
  /** For each node, row by row, how many cells it lies inside the outline; negative outside, and at most 2 in size. */
  depths: Float32Array;
  /** Islands that were too small to keep. */
  specks: number;
}

/** The grid costs 8 bytes a node, and the mesh about 120 more for each node inside the outline. */
const MAX_NODES = 200_000_000;
const MAX_COVERED_NODES = 30_000_000;
const FARTHEST = 2;
/** In cells. It keeps the outermost points on the mesh. */
const MARGIN = 0.1;

/** The least x and y, and then the greatest, of the part of an outline that is wanted. */
const EVERYWHERE = [-Infinity, -Infinity, Infinity, Infinity];
const NOWHERE = [Infinity, Infinity, -Infinity, -Infinity];

/** The area of the kept triangles, the box around them, and the least cell at which their grid fits in memory. */
export function measureOutline(
  triangulation: Triangulation,
  kept: Uint8Array,
  window = EVERYWHERE,
): { area: number; box: number[]; leastCell: number } {
  const { places, corners } = triangulation;
  const [left, bottom, right, top] = Float64Array.from(window);
  const box = Float64Array.from(NOWHERE);
  let area = 0;
  for (let triangle = 0; triangle < kept.length; triangle++) {
    let inside = 0;
    for (let corner = 3 * triangle; kept[triangle] && corner < 3 * triangle + 3; corner++) {
      const x = places[2 * corners[corner]];
      const y = places[2 * corners[corner] + 1];
      if (x >= left && y >= bottom && x < right && y < top) inside++;
      if (x < box[0]) box[0] = x;
      if (y < box[1]) box[1] = y;
      if (x > box[2]) box[2] = x;
      if (y > box[3]) box[3] = y;
    }
    if (inside > 0) area += (inside * triangulation.area(triangle)) / 3;
  }
  for (const [side, at] of box.entries()) box[side] = Math.min(Math.max(at, window[side % 2]), window[2 + (side % 2)]);
  const boxArea = (box[2] - box[0]) * (box[3] - box[1]);
  const leastCell = Math.sqrt(Math.max(boxArea / MAX_NODES, area / MAX_COVERED_NODES));
  return { area, box: [...box], leastCell: Number((1.06 * leastCell).toPrecision(2)) };
}

/** Islands with less than `speckArea` are left out, unless nothing much larger is there. */
export function drawOutline(
  triangulation: Triangulation,
  kept: Uint8Array,
  cell: number,
  speckArea: number,
  window = EVERYWHERE,
): Coverage {
  const { box, leastCell } = measureOutline(triangulation, kept, window);
  if (cell < leastCell) {
    throw new InputError(`A cell of ${cell} would not fit in memory for this terrain; ${leastCell} or more would.`);
  }
  const [left, bottom] = [box[0], box[1]].map((low) => Math.floor(low / cell) - FARTHEST - 2);
  const columns = Math.ceil(box[2] / cell) + FARTHEST + 2 - left;
  const rows = Math.ceil(box[3] / cell) + FARTHEST + 2 - bottom;
  const depths = new Float32Array(columns * rows).fill(-FARTHEST);
  const grid = { cell, left, bottom, columns, rows, depths, specks: 0 };

  const { corners, twins } = triangulation;
  const places = triangulation.places.map((value, at) => value / cell - (at % 2 ? bottom : left) - 0.5);
  for (let triangle = 0; triangle < kept.length; triangle++) {
    if (kept[triangle]) fillTriangle(grid, places, corners, 3 * triangle);
  }
  for (let edge = 0; edge < corners.length; edge++) {
    const isRim = kept[Math.floor(edge / 3)] && (twins[edge] < 0 || !kept[Math.floor(twins[edge] / 3)]);
    if (isRim) drawEdge(grid, places, 2 * corners[edge], 2 * corners[nextCorner(edge)]);
  }
  for (let node = 0; node < depths.length; node++) depths[node] += MARGIN;
  const cutOff = clearBorder(grid);
  grid.specks = removeSpecks(grid, speckArea / (cell * cell), cutOff);
  return grid;
}

/** Ends the outline where it runs out of a window. Returns the nodes beside those that were inside it. */
function clearBorder({ depths, columns, rows }: Coverage): Set<number> {
  const cutOff = new Set<number>();
  const clear = (node: number, inward: number): void => {
    if (depths[node] > 0) cutOff.add(node + inward);
    depths[node] = Math.min(depths[node], -MARGIN);
  };
  for (let column = 0; column < columns; column++) {
    clear(column, columns);
    clear((rows - 1) * columns + column, -columns);
  }
  for (let row = 0; row < rows; row++) {
    clear(row * columns, 1);
    clear((row + 1) * columns - 1, -1);
  }
  return cutOff;
}

function fillTriangle(
  { depths, columns, rows }: Coverage,
  places: Float64Array,
  corners: Uint32Array,
  first: number,
): void {
  const a = places[2 * corners[first] + 1];
  const b = places[2 * corners[first + 1] + 1];
  const c = places[2 * corners[first + 2] + 1];
  for (let row = Math.max(Math.ceil(Math.min(a, b, c)), 0); row <= Math.min(Math.max(a, b, c), rows - 1); row++) {
    let start = Infinity;
    let end = -Infinity;
    for (let corner = first; corner < first + 3; corner++) {
      // Both triangles at an edge take its ends in the same order, so no node can fall between them.
      const from = 2 * Math.min(corners[corner], corners[nextCorner(corner)]);
      const to = 2 * Math.max(corners[corner], corners[nextCorner(corner)]);
      const share = (row - places[from + 1]) / (places[to + 1] - places[from + 1]);
      if (!(share >= 0 && share <= 1)) continue;
      const x = (1 - share) * places[from] + share * places[to];
      start = Math.min(start, x);
      end = Math.max(end, x);
    }
    for (let column = Math.max(Math.ceil(start), 0); column <= Math.min(end, columns - 1); column++)
      depths[row * columns + column] = FARTHEST;
  }
}

function drawEdge({ depths, columns, rows }: Coverage, places: Float64Array, from: number, to: number): void {
  const [x, y] = [places[from], places[from + 1]];
  const [dx, dy] = [places[to] - x, places[to + 1] - y];
  const steps = Math.ceil(Math.hypot(dx, dy));
  for (let step = 0; step <= steps; step++) {
    const nearColumn = Math.round(x + (dx * step) / steps);
    const nearRow = Math.round(y + (dy * step) / steps);
    for (let row = Math.max(nearRow - FARTHEST, 0); row <= Math.min(nearRow + FARTHEST, rows - 1); row++) {
      for (
        let column = Math.max(nearColumn - FARTHEST, 0);
        column <= Math.min(nearColumn + FARTHEST, columns - 1);
        column++
      ) {
        const share = Math.min(Math.max(((column - x) * dx + (row - y) * dy) / (dx * dx + dy * dy), 0), 1);
        const distance = Math.sqrt((x + share * dx - column) ** 2 + (y + share * dy - row) ** 2);
        const depth = depths[row * columns + column];
        if (distance < Math.abs(depth)) depths[row * columns + column] = Math.sign(depth) * distance;
      }
    }
  }
}

/** Nodes are joined along the edges of the mesh: to the four beside them, and along the rising diagonal. */
function removeSpecks({ depths, columns }: Coverage, speckNodes: number, cutOff: Set<number>): number {
  const covered = depths.reduce((count, depth) => count + (depth > 0 ? 1 : 0), 0);
  const least = Math.min(speckNodes, covered / 100);
  const steps = [1, -1, columns, -columns, columns + 1, -columns - 1];
  const seen = new Uint8Array(depths.length);
  const island = new Uint32Array(covered);
  let specks = 0;
  for (let seed = 0; seed < depths.length && least > 0; seed++) {
    if (depths[seed] <= 0 || seen[seed]) continue;
    let size = 1;
    island[0] = seed;
    seen[seed] = 1;
    for (let at = 0; at < size; at++) {
      for (const step of steps) {
        const node = island[at] + step;
        if (depths[node] <= 0 || seen[node]) continue;
        seen[node] = 1;
        island[size++] = node;
      }
    }
    if (size >= least || island.subarray(0, size).some((node) => cutOff.has(node))) continue;
    for (const node of island.subarray(0, size)) depths[node] = -FARTHEST;
    specks++;
  }
  return specks;
}
