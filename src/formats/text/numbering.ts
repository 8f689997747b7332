import type { Table } from "./table.ts";

/** Whether a column holds distinct whole numbers that rise, or that mostly go up by one. */
export function countsRows({ sample }: Table, column: number): boolean {
  const values = sample.map((row) => row[column]).filter(Number.isFinite);
  const steps = values.slice(1).map((value, row) => value - values[row]);
  const isOrdered = steps.every((step) => step > 0) || steps.filter((step) => step === 1).length > steps.length / 2;
  return isOrdered && values.every(Number.isInteger) && new Set(values).size === values.length;
}

/** An x can count up too, along a line of a grid or in a handful of made-up points; but then y is whole as well. */
export function looksLikeNumbering(table: Table, column: number): boolean {
  const second = table.sample.slice(0, 100).map((row) => row[column + 1]);
  const isMeasured = !second.every(Number.isInteger) || new Set(second).size >= 10;
  return second.length >= 3 && isMeasured && countsRows(table, column);
}
