import { InputError } from "../../errors.ts";
import { counted, grouped } from "../../wording.ts";
import { CloudBuilder, type Reading } from "../common/builder.ts";
import { fieldsOf } from "../common/layout.ts";
import { LIMITS } from "../common/limits.ts";
import { NoData } from "../common/no-data.ts";
import type { Outlet } from "../common/outlet.ts";
import { unitIn } from "../common/roles.ts";
import { type ByteSource, extensionOf } from "../common/source.ts";
import { unitByDefinition } from "../systems/units.ts";
import { type Columns, describeColumns, inferColumns, parseColumns } from "../text/columns.ts";
import { eachRow } from "../text/rows.ts";
import { surveyTable } from "../text/table.ts";

/** Reads rows of numbers: XYZ, CSV and their kin, and PTS, in which a line with a count comes before each scan. */
export async function readDelimited(source: ByteSource, outlet?: Outlet, columnList?: string): Promise<Reading> {
  const table = await surveyTable(source);
  const { layout, assumed, names }: Columns =
    columnList === undefined
      ? inferColumns(table, extensionOf(source.name))
      : { layout: parseColumns(columnList), assumed: false };
  const columns = fieldsOf(layout).filter((field) => field !== undefined);
  const needed = Math.max(...columns) + 1;
  if (needed > table.width) throw new InputError(`its rows have ${counted(table.width, "column")}, not ${needed}.`);

  const builder = new CloudBuilder(layout);
  const noData = new NoData(outlet?.lessons);
  builder.drainInto(outlet, () => noData.mark(builder.finish()));
  // Room for as many rows as the sampled ones suggest saves growing step by step.
  const sampledBytes = table.sampleLines.reduce((sum, line) => sum + line.length + 1, 1);
  builder.expect(Math.min(Math.ceil((1.05 * source.size * table.sampleLines.length) / sampledBytes), LIMITS.points));
  const lastTitle = table.preamble.at(-1) ?? "";
  const isCounted = /^\d+$/.test(lastTitle);
  let promised = isCounted ? Number(lastTitle) : 0;
  const warnings = await eachRow(table, {
    columns,
    row: (values) => builder.add(values),
    countLine: isCounted ? (count) => (promised += count) : undefined,
  });
  if (isCounted && promised !== builder.total) {
    const mismatch = `promises ${counted(promised, "point")}, but ${grouped(builder.total)} follow`;
    // Elsewhere than in PTS, a lone number above the rows may be a title.
    if (promised > builder.total && extensionOf(source.name) === "pts") {
      throw new InputError(`the file is cut short at line ${grouped(table.cursor.line)}: it ${mismatch}.`);
    }
    warnings.push(`The line above the rows ${mismatch}. All of them were read.`);
  }

  const description = describeColumns(layout, table.width);
  const notes: string[] = [];
  // Three bare columns need no remark, but a header that was not understood may have them in another order.
  if (assumed && (table.width > 3 || /^\p{L}/u.test(lastTitle))) {
    const shown = description.replace(/(?:,_){9,}/g, ",_,…,_");
    notes.push(`Took the columns for ${shown}, by their values; --columns corrects that.`);
  }
  if (table.dialect.decimal === ",") notes.push("Took the commas in numbers for decimal marks.");
  const cloud = noData.mark(builder.finish());
  warnings.push(...noData.warnings);
  const [unit, other, heightUnit] = layout.position.map((column) =>
    unitByDefinition(unitIn(names?.[column] ?? ""), Number.NaN),
  );
  if (unit && unit.name === other?.name) cloud.system = { unit, ...(heightUnit && { heightUnit }) };
  return { cloud, notes, warnings, columns: description };
}
