import { InputError } from "../errors.ts";
import { asSingleBytes } from "./common/encoding.ts";
import { isFill } from "./common/no-data.ts";
import type { ByteSource } from "./common/source.ts";
import { namingFile } from "./read.ts";
import { findNames } from "./text/header.ts";
import { eachRow } from "./text/rows.ts";
import { surveyTable } from "./text/table.ts";

export interface NumericTable {
  /** The number of columns. Those that hold text, such as labels, are left out. */
  width: number;
  /** Row after row. A missing value is NaN. */
  values: Float64Array;
  /** A name for each column, if the file has a header. */
  names?: string[];
  warnings: string[];
}

/** Reads delimited text with any number of columns, in every form that is accepted for a cloud. */
export async function readTable(file: ByteSource): Promise<NumericTable> {
  try {
    if (file.size === 0) throw new InputError("the file is empty.");
    const table = await surveyTable(asSingleBytes(file, await file.read(0, 4096)));
    const columns = table.numeric.flatMap((isNumeric, column) => (isNumeric ? [column] : []));
    let values = new Float64Array(1024 * columns.length);
    let length = 0;
    const warnings = await eachRow(table, {
      columns,
      row(row) {
        if (length === values.length) {
          const larger = new Float64Array(2 * length);
          larger.set(values);
          values = larger;
        }
        for (const column of columns) values[length++] = isFill(row[column]) ? Number.NaN : row[column];
      },
    });
    const header = findNames(table);
    const names = header && columns.map((column) => header[column]);
    if (names?.some((name) => name !== "" && Number.isFinite(Number(name)))) {
      warnings.push(`The row "${table.preamble.at(-1)}" is not all numbers, so it was taken as a header.`);
    }
    return { width: columns.length, values: values.slice(0, length), names, warnings };
  } catch (error) {
    throw namingFile(file.name, error);
  }
}
