// Turns the moments of distant cells into far fields. Cells that lie alike but for a symmetry share one matrix.

import { Doubles, Integers, reserve, Span } from "../../compute/kernels/memory";
import { MOST_TERMS } from "./expansions";
import { multiplyAdd } from "./radial";
import { KernelSum } from "./records";

/** Rows and columns go by rising degree, and each block of four rows ends where its entries stop mattering. */
@unmanaged
export class TransferMatrix {
  blocks: i32;
  lengths: Integers;
  /** The greatest of the lengths. */
  width: i32;
  /** Block by block, and in a block column by column. */
  entries: Doubles;
}

@unmanaged
export class Transfers {
  /** A group is a run of the list, sorted by matrix. No two groups share a target. */
  groups: Integers;
  /** The matrix, the symmetry, the source cell and the target cell of each transfer. */
  list: Integers;
  matrices: Span<TransferMatrix>;
  /** For each symmetry and row of a matrix: the term of a series that it stands for, and with what sign. */
  terms: Integers;
  signs: Doubles;
  rows: i32;
}

const BATCH = 4;
const columns = reserve<f64>(BATCH * MOST_TERMS);
const products = reserve<f64>(BATCH * MOST_TERMS);

export function transferMoments(start: i32, end: i32, sum: KernelSum, transfers: Transfers): void {
  const list = transfers.list;
  const length = sum.series.length;
  for (let at = transfers.groups[start], last = transfers.groups[end], size = 0; at < last; at += size) {
    const matrix = transfers.matrices[list[4 * at]];
    for (size = 0; size < BATCH && at + size < last && list[4 * (at + size)] === list[4 * at]; size++) {
      const transfer = list.from(4 * (at + size));
      const terms = transfers.terms.from(transfer[1] * transfers.rows);
      const signs = transfers.signs.from(transfer[1] * transfers.rows);
      const moments = sum.moments.from(transfer[2] * length);
      for (let row = 0, width = matrix.width; row < width; row++) {
        columns[BATCH * row + size] = signs[row] * moments[terms[row]];
      }
    }
    multiplyBatch(matrix);
    for (let lane = 0; lane < size; lane++) {
      const transfer = list.from(4 * (at + lane));
      const terms = transfers.terms.from(transfer[1] * transfers.rows);
      const signs = transfers.signs.from(transfer[1] * transfers.rows);
      const local = sum.locals.from(transfer[3] * length);
      for (let row = 0, rows = 4 * matrix.blocks; row < rows; row++) {
        local[terms[row]] += signs[row] * products[BATCH * row + lane];
      }
    }
  }
}

/** Four rows by four transfers at a time, which is as many sums as there are registers for. */
function multiplyBatch(matrix: TransferMatrix): void {
  let entry = changetype<usize>(matrix.entries);
  for (let block = 0; block < matrix.blocks; block++) {
    let a0 = f64x2.splat(0);
    let a1 = a0;
    let b0 = a0;
    let b1 = a0;
    let c0 = a0;
    let c1 = a0;
    let d0 = a0;
    let d1 = a0;
    const last = columns.address(BATCH * matrix.lengths[block]);
    for (let column = changetype<usize>(columns); column < last; column += 32, entry += 32) {
      const low = v128.load(column);
      const high = v128.load(column, 16);
      const a = v128.load64_splat(entry);
      a0 = multiplyAdd(a, low, a0);
      a1 = multiplyAdd(a, high, a1);
      const b = v128.load64_splat(entry, 8);
      b0 = multiplyAdd(b, low, b0);
      b1 = multiplyAdd(b, high, b1);
      const c = v128.load64_splat(entry, 16);
      c0 = multiplyAdd(c, low, c0);
      c1 = multiplyAdd(c, high, c1);
      const d = v128.load64_splat(entry, 24);
      d0 = multiplyAdd(d, low, d0);
      d1 = multiplyAdd(d, high, d1);
    }
    const out = products.from(4 * BATCH * block);
    out.setLanes(0, a0);
    out.setLanes(2, a1);
    out.setLanes(4, b0);
    out.setLanes(6, b1);
    out.setLanes(8, c0);
    out.setLanes(10, c1);
    out.setLanes(12, d0);
    out.setLanes(14, d1);
  }
}
