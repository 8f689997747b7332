import { InputError } from "../../errors.ts";
import { CloudBuilder, type Reading } from "../builder.ts";
import { Cursor } from "../cursor.ts";
import type { Layout } from "../layout.ts";
import type { ByteSource } from "../source.ts";
import { countLines, cutShort, eachNumberRow, fieldsFor, isCount, nextNumbers } from "../text/body.ts";
import { latin1 } from "../text/encoding.ts";
import { counted } from "../wording.ts";

/** Reads the vertices of Geomview's OFF. The keyword's prefixes say what follows each position: N, C, then ST. */
export async function readOff(source: ByteSource): Promise<Reading> {
  const cursor = new Cursor(source);
  const prefix = await readKeyword(cursor);
  const fields = await fieldsFor(cursor);
  let counts = await nextNumbers(cursor, fields);
  if (prefix.includes("n")) {
    if (counts[0] !== 3) throw new InputError(`its vertices have ${counts[0]} dimensions, not 3.`);
    counts = counts.length > 1 ? counts.slice(1) : await nextNumbers(cursor, fields);
  }
  if (counts.length < 2 || !counts.every(isCount)) throw cursor.lineError("should count the vertices and the faces");
  const [count, faces] = counts;

  const isHomogeneous = prefix.includes("4");
  const normalAt = isHomogeneous ? 4 : 3;
  const colorAt = normalAt + (prefix.includes("N") ? 3 : 0);
  const width = Math.max(colorAt, (await nextNumbers(cursor.fork(), fields)).length);
  const layout: Layout = { position: [0, 1, 2] };
  if (prefix.includes("N")) layout.normal = [normalAt, normalAt + 1, normalAt + 2];
  if (prefix.includes("C") && width - (prefix.includes("ST") ? 2 : 0) >= colorAt + 3) {
    layout.color = [colorAt, colorAt + 1, colorAt + 2];
  }
  const builder = new CloudBuilder(layout);
  await eachNumberRow(cursor, fields, { count, width }, (values) => {
    if (isHomogeneous) for (let axis = 0; axis < 3; axis++) values[axis] /= values[3];
    builder.add(values);
  });

  const lines = await countLines(cursor.fork());
  if (lines < faces) {
    await countLines(cursor);
    throw cutShort(cursor, faces, lines, "face");
  }
  if (lines > faces) {
    const [corners, ...others] = await nextNumbers(cursor, fields);
    const isFace = faces > 0 && isCount(corners) && corners > 1 && others.length >= corners && isCount(others[0]);
    if (!isFace) throw cursor.lineError(`goes on past the ${counted(count, "point")} that the header counts`);
  }
  return { cloud: builder.finish() };
}

/** Leaves the cursor just after the keyword, because the counts may follow on its line, even without a space. */
async function readKeyword(cursor: Cursor): Promise<string> {
  let prefix = "";
  await cursor.eachLine((bytes, start, end) => {
    const line = latin1(bytes.subarray(start, Math.min(end, start + 200)));
    if (/^\s*(?:#|$)/.test(line)) return false;
    const keyword = /^\s*((?:ST)?[CN]{0,2}4?n?)(?:OFF|off)/.exec(line);
    if (/BINARY/.test(line)) throw new InputError("it is binary OFF, which cannot be read. Save it as text or as PLY.");
    prefix = keyword?.[1] ?? "";
    cursor.at = start + (keyword?.[0].length ?? 0);
    cursor.line--;
    return true;
  });
  return prefix;
}
