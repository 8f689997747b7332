import { InputError } from "../../errors.ts";
import { CloudBuilder, type Reading } from "../builder.ts";
import { fieldsOf } from "../layout.ts";
import { LIMITS } from "../limits.ts";
import { type ByteSource, extensionOf } from "../source.ts";
import { describeColumns, inferColumns, parseColumns } from "../text/columns.ts";
import { eachRow, surveyTable } from "../text/table.ts";
import { counted, grouped } from "../wording.ts";

/** Reads rows of numbers: XYZ, CSV and their kin, and PTS, in which a line with a count comes before each scan. */
export async function readDelimited(source: ByteSource, columnList?: string): Promise<Reading> {
  const table = await surveyTable(source);
  const { layout, assumed } =
    columnList === undefined
      ? inferColumns(table, extensionOf(source.name))
      : { layout: parseColumns(columnList), assumed: false };
  const columns = fieldsOf(layout).filter((field) => field !== undefined);
  const needed = Math.max(...columns) + 1;
  if (needed > table.width) throw new InputError(`its rows have ${counted(table.width, "column")}, not ${needed}.`);

  const builder = new CloudBuilder(layout);
  // Room for as many rows as the sampled ones suggest saves growing step by step.
  const sampledBytes = table.sampleLines.reduce((sum, line) => sum + line.length + 1, 1);
  builder.reserve(Math.min(Math.ceil((1.05 * source.size * table.sampleLines.length) / sampledBytes), LIMITS.points));
  const lastTitle = table.preamble.at(-1) ?? "";
  const isCounted = /^\d+$/.test(lastTitle);
  let promised = isCounted ? Number(lastTitle) : 0;
  const warnings = await eachRow(table, {
    columns,
    row: (values) => builder.add(values),
    countLine: isCounted ? (count) => (promised += count) : undefined,
  });
  if (isCounted && promised !== builder.count) {
    const mismatch = `promises ${counted(promised, "point")}, but ${grouped(builder.count)} follow`;
    // Elsewhere than in PTS, a lone number above the rows may be a title.
    if (promised > builder.count && extensionOf(source.name) === "pts") {
      throw new InputError(`the file is cut short at line ${grouped(table.cursor.line)}: it ${mismatch}.`);
    }
    warnings.push(`The line above the rows ${mismatch}. All of them were read.`);
  }

  const description = describeColumns(layout, table.width);
  const notes: string[] = [];
  // Three bare columns need no remark, but a header that was not understood may have them in another order.
  if (assumed && (table.width > 3 || /^\p{L}/u.test(lastTitle))) {
    notes.push(`Took the columns for ${description}, by their values; --columns corrects that.`);
  }
  if (table.dialect.decimal === ",") notes.push("Took the commas in numbers for decimal marks.");
  return { cloud: builder.finish(), notes, warnings, columns: description };
}
