// Lists which cells' moments go into which cells' far fields, and by which matrix.

import type { TransferMatrix, Transfers } from "../../compute/generated.ts";
import type { Scope } from "../../compute/scope.ts";
import { Doubles, Integers } from "../../compute/span.ts";
import { KERNELS } from "../kernels.ts";
import { type Accuracy, accuracyOf } from "./accuracy.ts";
import { type Cell, isOccupied, sideAt } from "./cells.ts";
import type { GlobalBasis } from "./model.ts";
import { termFinder, termsOf } from "./series.ts";
import { gradedTerms, type PackedMatrix, TransferMaker } from "./transfer-matrix.ts";

/** The level of the largest cells between which sites are summed as series. */
const TOP_LEVEL = 5;
/** Smaller cells hold fewer sites and the kernel varies less between them, so each level's precision may be this much coarser. */
const SLACK = 4;
const MOST_SLACK = 256;

/** The matrices of one basis, each made when it is first needed. */
export class TransferLibrary {
  private readonly known = new Map<string, PackedMatrix>();
  private maker?: TransferMaker;

  constructor(readonly basis: GlobalBasis) {}

  matrix(level: number, offset: number[]): PackedMatrix {
    const { kernel, shape } = this.basis;
    const accuracy = accuracyOf(this.basis);
    const { value, order = 0 } = KERNELS[kernel];
    const slack = Math.min(SLACK ** Math.max(level - TOP_LEVEL, 0), MOST_SLACK);
    // An odd power of the distance looks the same at every level, but for a factor.
    const isSimilar = order % 2 === 1;
    const side = isSimilar ? 1 : shape * sideAt(level);
    const key = `${side} ${slack} ${offset}`;
    const size = Math.max(Math.abs(value(side) - value(0)), Math.abs(value(2 * side) - value(0)) / 8);
    const least = Math.max(slack * accuracy.precision * size, Number.EPSILON * Math.abs(value(3 * side)));
    this.maker ??= new TransferMaker(accuracy);
    const matrix = this.known.get(key) ?? this.maker.make((distance) => value(side * distance), offset, least);
    this.known.set(key, matrix);
    const factor = sideAt(level) ** order;
    return isSimilar ? { ...matrix, entries: matrix.entries.map((entry) => factor * entry) } : matrix;
  }
}

export interface TransferPlan {
  transfers: Transfers;
  groups: number;
}

/** The transfers into the cells that hold sites, or into those that hold none. */
export function planTransfers(scope: Scope, cells: Cell[], library: TransferLibrary, toSites: boolean): TransferPlan {
  const { dimension } = library.basis;
  const { offsets, symmetries } = offsetTable(accuracyOf(library.basis));
  const matrices: TransferMatrix[] = [];
  const numbers = new Map<number, number>();
  const matrixFor = (level: number, { plain, kind }: Offset): number => {
    const key = 64 * level + kind;
    if (!numbers.has(key)) numbers.set(key, matrices.push(uploadMatrix(scope, library.matrix(level, plain))) - 1);
    return numbers.get(key) ?? 0;
  };
  const groups = [0];
  const list: number[] = [];
  for (const parent of cells.filter(({ isOpen }) => isOpen)) {
    const byKind: number[][] = [];
    for (let target = parent.children; target < parent.children + 2 ** dimension; target++) {
      const { at, far, level } = cells[target];
      if (isOccupied(cells[target]) !== toSites) continue;
      for (const source of far) {
        const from = cells[source].at;
        const offset = offsets[offsetIndex(at[0] - from[0], at[1] - from[1], at[2] - from[2])];
        byKind[offset.kind] ??= [];
        byKind[offset.kind].push(matrixFor(level, offset), offset.symmetry, source, target);
      }
    }
    for (const alike of Object.values(byKind)) list.push(...alike);
    if (byKind.length > 0) groups.push(list.length / 4);
  }
  const transfers = scope.record("Transfers", {
    groups: scope.copy(Integers, groups),
    list: scope.copy(Integers, list),
    matrices: scope.list(matrices),
    terms: scope.copy(Integers, symmetries.terms),
    signs: scope.copy(Doubles, symmetries.signs),
    rows: symmetries.rows,
  });
  return { transfers, groups: groups.length - 1 };
}

function uploadMatrix(scope: Scope, { lengths, entries }: PackedMatrix): TransferMatrix {
  return scope.record("TransferMatrix", {
    blocks: lengths.length,
    lengths: scope.copy(Integers, lengths),
    width: Math.max(0, ...lengths),
    entries: scope.copy(Doubles, entries),
  });
}

/** An offset between cells is a symmetry of a plain one, whose components are positive and fall. */
interface Offset {
  plain: number[];
  kind: number;
  symmetry: number;
}

interface OffsetTable {
  offsets: Offset[];
  symmetries: { rows: number; terms: Int32Array; signs: Float64Array };
}

const offsetIndex = (x: number, y: number, z: number): number => x + 3 + 7 * (y + 3) + 49 * (z + 3);
const tables = new Map<Accuracy, OffsetTable>();

function offsetTable(accuracy: Accuracy): OffsetTable {
  const known = tables.get(accuracy);
  if (known) return known;
  const graded = gradedTerms(accuracy);
  const find = termFinder(termsOf(accuracy));
  const rows = 4 * Math.ceil(graded.length / 4);
  const symmetries = { rows, terms: new Int32Array(48 * rows), signs: new Float64Array(48 * rows) };
  const seen: string[] = [];
  const offsets: Offset[] = [];
  for (let index = 0; index < 343; index++) {
    const offset = [index % 7, Math.floor(index / 7) % 7, Math.floor(index / 49)].map((digit) => digit - 3);
    if (offset.slice(accuracy.dimension).some(Boolean)) continue;
    const axes = [0, 1, 2].sort((a, b) => Math.abs(offset[b]) - Math.abs(offset[a]));
    const flips = axes.map((axis) => (offset[axis] < 0 ? -1 : 1));
    const name = `${axes} ${flips}`;
    if (!seen.includes(name)) {
      const first = rows * (seen.push(name) - 1);
      for (const [row, term] of graded.entries()) {
        symmetries.terms[first + row] = find([0, 1, 2].map((axis) => term[axes.indexOf(axis)]));
        symmetries.signs[first + row] = flips[0] ** term[0] * flips[1] ** term[1] * flips[2] ** term[2];
      }
    }
    const plain = axes.map((axis) => Math.abs(offset[axis]));
    offsets[index] = { plain, kind: 16 * plain[0] + 4 * plain[1] + plain[2], symmetry: seen.indexOf(name) };
  }
  tables.set(accuracy, { offsets, symmetries });
  return { offsets, symmetries };
}
