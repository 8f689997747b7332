import type { Fields } from "./fields.ts";
import type { Table } from "./table.ts";

/** How many more words than usual a name may have. */
const MOST_EXTRA_WORDS = 8;

/**
 * Where blanks part the columns, a name such as "CP 20" moves the rest of its row along. The function that is
 * returned says by how many fields, judging by the other rows' values; or undefined where two answers fit equally.
 */
export function shiftFinder(table: Table, columns: number[]): (fields: Fields) => number | undefined {
  const { width, numeric, sample } = table;
  const first = Math.min(...columns);
  const usual = columns.map((column) => {
    const values = sample.map((row) => row[column]).filter(Number.isFinite);
    values.sort((a, b) => a - b);
    // The sample may hold a few shifted rows itself.
    const [low, high] = [0.1, 0.9].map((share) => values[Math.round(share * (values.length - 1))]);
    const isMeasured = values.filter(Number.isInteger).length < values.length / 4;
    return { column, low: low - 2 * (high - low), high: high + 2 * (high - low), isMeasured };
  });

  /** A value out of range counts for more than a whole number among fractions. */
  const oddness = ({ values }: Fields, shift: number): number =>
    usual.reduce((sum, { column, low, high, isMeasured }) => {
      const value = values[column + shift];
      return sum + (value < low || value > high ? 2 : 0) + (isMeasured && Number.isInteger(value) ? 1 : 0);
    }, 0);

  return (fields) => {
    const { count, texts } = fields;
    if (texts.size === 0 || (count === width && numeric.every((isNumber, column) => isNumber !== texts.has(column))))
      return 0;
    const fitting: { shift: number; oddness: number }[] = [];
    for (let shift = 1 - first; shift <= MOST_EXTRA_WORDS; shift++) {
      const holdsNumbers = columns.every((column) => column + shift < count && !texts.has(column + shift));
      const isAfterName = shift === 0 || fields.firstText(first + shift) !== undefined;
      if (holdsNumbers && isAfterName) fitting.push({ shift, oddness: oddness(fields, shift) });
    }
    const [best, second] = fitting.sort((a, b) => a.oddness - b.oddness || Math.abs(a.shift) - Math.abs(b.shift));
    if (!best) return 0;
    // With nothing to choose from, a row that is unlike the others is left to be refused for what it has.
    if (!second) return best.oddness < 2 ? best.shift : 0;
    if (best.oddness < second.oddness && (best.shift === 0 || best.oddness < 2)) return best.shift;
    return best.shift === 0 && count === width ? 0 : undefined;
  };
}
