import { InputError } from "../../errors.ts";
import { CloudBuilder, type Reading } from "../builder.ts";
import { Cursor } from "../cursor.ts";
import type { Layout } from "../layout.ts";
import { addRecords, checkRoom, checkSurplus, eachBatch } from "../records.ts";
import type { ByteSource } from "../source.ts";
import { countLines, cutShort, eachNumberRow, fieldsFor, isCount, nextNumbers } from "../text/body.ts";
import { latin1 } from "../text/encoding.ts";
import { counted } from "../wording.ts";

/** Reads the vertices of Geomview's OFF. The keyword's prefixes say what follows each position: N, C, then ST. */
export async function readOff(source: ByteSource): Promise<Reading> {
  const cursor = new Cursor(source);
  const { prefix, isBinary } = await readKeyword(cursor);
  if (isBinary) return readBinary(cursor, prefix);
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
async function readKeyword(cursor: Cursor): Promise<{ prefix: string; isBinary: boolean }> {
  let prefix = "";
  let isBinary = false;
  await cursor.eachLine((bytes, start, end) => {
    const line = latin1(bytes.subarray(start, Math.min(end, start + 200)));
    if (/^\s*(?:#|$)/.test(line)) return false;
    const keyword = /^\s*((?:ST)?[CN]{0,2}4?n?)(?:OFF|off)/.exec(line);
    prefix = keyword?.[1] ?? "";
    isBinary = /^[^#]*BINARY/.test(line);
    if (isBinary) return true;
    cursor.at = start + (keyword?.[0].length ?? 0);
    cursor.line--;
    return true;
  });
  return { prefix, isBinary };
}

/** The format is big-endian, but several libraries write their machine's order: the smaller count is the true one. */
async function readBinary(cursor: Cursor, prefix: string): Promise<Reading> {
  if (!/^N?$/.test(prefix)) throw new InputError(`binary ${prefix}OFF cannot be read. Save it as text or as PLY.`);
  await cursor.need(12, "its counts");
  const [big, little] = [false, true].map((order) => [0, 4].map((at) => cursor.view.getUint32(cursor.at + at, order)));
  const littleEndian = little[0] + little[1] < big[0] + big[1];
  const [count, faces] = littleEndian ? little : big;
  cursor.at += 12;
  const stride = prefix ? 24 : 12;
  checkRoom(cursor, count, stride);
  const builder = new CloudBuilder({ position: [0, 1, 2], normal: prefix ? [3, 4, 5] : undefined });
  const fields = [0, 4, 8, 12, 16, 20].map((offset) => ({ type: "float32" as const, offset, stride }));
  await eachBatch(cursor, count, stride, (view, records) => addRecords(builder, view, fields, records, littleEndian));
  if (faces === 0) return { cloud: builder.finish(), warnings: await checkSurplus(cursor, stride) };
  checkRoom(cursor, faces, 8, "face");
  await cursor.need(8, "its faces");
  if ([0, 4].some((at) => cursor.view.getUint32(cursor.at + at, littleEndian) > count)) {
    throw new InputError(`its faces do not start after the ${counted(count, "point")} that its header counts.`);
  }
  return { cloud: builder.finish() };
}
