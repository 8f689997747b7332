// The octree of a fast sum (in fewer dimensions, a quadtree or a binary tree). A cell is opened while the cells around
// it are crowded, so a place only ever meets cells of its own cell's size: near ones site by site, others as series.

import type { Vector3 } from "../../vector.ts";

export interface Cell {
  level: number;
  /** Its position among the cells of its level. */
  at: Vector3;
  /** Its sites, as a run of the tree's order. */
  start: number;
  end: number;
  /** The first of its children, or 0. */
  children: number;
  /** Whether places in it are handed on to its children. */
  isOpen: boolean;
  /** The cells with sites that touch it, itself included. Empty unless its parent is open. */
  near: number[];
  /** The other cells with sites among the children of its parent's near ones. */
  far: number[];
}

export interface CellTree {
  /** Level by level. */
  cells: Cell[];
  /** Where each level starts, and the last one ends. */
  levels: number[];
  order: Uint32Array;
}

/** The root reaches well beyond the sites, which fill one cell of level 3. Only places outside it cost a full sum. */
const ROOT_START = -3;
const ROOT_SIDE = 8;
const DEEPEST = 40;

export const sideAt = (level: number): number => ROOT_SIDE / 2 ** level;
export const isOccupied = ({ start, end }: Cell): boolean => end > start;

export function middleOf({ level, at }: Cell, dimension: number): number[] {
  return at.map((index, axis) => (axis < dimension ? ROOT_START + (index + 0.5) * sideAt(level) : 0));
}

/** Opens cells until those near each hold at most `crowd` sites on average. Sites in one cell keep their order. */
export function plantCells(points: Float64Array, dimension: number, crowd: number): CellTree {
  const order = new Uint32Array(points.length / 3).map((_, site) => site);
  const cells: Cell[] = [{ ...emptyCell(0, [0, 0, 0], 0, order.length), near: [0] }];
  const levels = [0];
  for (let first = 0; first < cells.length; first = levels[levels.length - 1]) {
    const level = cells.slice(first);
    levels.push(cells.length);
    const wanted = new Set<Cell>();
    for (const cell of level) {
      const near = cell.near.map((index) => cells[index]);
      const sites = near.reduce((sum, { start, end }) => sum + end - start, 0);
      cell.isOpen = sites > crowd * near.length && cell.level < DEEPEST;
      if (cell.isOpen) for (const parent of [cell, ...near]) wanted.add(parent);
    }
    for (const cell of level.filter((parent) => wanted.has(parent))) {
      cell.children = cells.length;
      cells.push(...split(cell, points, order, dimension));
    }
    for (const cell of level) if (cell.isOpen) meetNeighbors(cells, cell, 2 ** dimension);
  }
  return { cells, levels, order };
}

function emptyCell(level: number, at: Vector3, start: number, end: number): Cell {
  return { level, at, start, end, children: 0, isOpen: false, near: [], far: [] };
}

function split(cell: Cell, points: Float64Array, order: Uint32Array, dimension: number): Cell[] {
  const [x, y, z] = middleOf(cell, dimension);
  const sites = order.slice(cell.start, cell.end);
  const corners = sites.map(
    (site) =>
      Number(points[3 * site] > x) + 2 * Number(points[3 * site + 1] > y) + 4 * Number(points[3 * site + 2] > z),
  );
  let end = cell.start;
  return Array.from({ length: 2 ** dimension }, (_, corner) => {
    const start = end;
    for (let at = 0; at < sites.length; at++) if (corners[at] === corner) order[end++] = sites[at];
    const at = cell.at.map((index, axis) => 2 * index + ((corner >> axis) & 1)) as Vector3;
    return emptyCell(cell.level + 1, at, start, end);
  });
}

function meetNeighbors(cells: Cell[], parent: Cell, corners: number): void {
  for (const child of cells.slice(parent.children, parent.children + corners)) {
    const [x, y, z] = child.at;
    for (const neighbor of parent.near) {
      for (let other = cells[neighbor].children; other < cells[neighbor].children + corners; other++) {
        if (!isOccupied(cells[other])) continue;
        const { at } = cells[other];
        const apart = Math.max(Math.abs(at[0] - x), Math.abs(at[1] - y), Math.abs(at[2] - z));
        (apart > 1 ? child.far : child.near).push(other);
      }
    }
  }
}
