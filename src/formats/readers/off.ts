import { InputError } from "../../errors.ts";
import { counted } from "../../wording.ts";
import { CloudBuilder, type Reading } from "../common/builder.ts";
import { Cursor } from "../common/cursor.ts";
import { latin1 } from "../common/encoding.ts";
import { FaceBuilder } from "../common/faces.ts";
import type { Layout } from "../common/layout.ts";
import type { Outlet } from "../common/outlet.ts";
import { addRecords, checkRoom, checkSurplus, eachBatch } from "../common/records.ts";
import type { ByteSource } from "../common/source.ts";
import { countLines, cutShort, eachNumberRow, fieldsFor, isCount, nextNumbers } from "../text/body.ts";
import type { Fields } from "../text/fields.ts";

/** Reads Geomview's OFF. The keyword's prefixes say what follows each position: N, C, then ST. */
export async function readOff(source: ByteSource, outlet?: Outlet): Promise<Reading> {
  const cursor = new Cursor(source);
  const { prefix, isBinary } = await readKeyword(cursor);
  if (isBinary) return readBinary(cursor, prefix, outlet);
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
  // Faces need all of their vertices.
  if (faces === 0) builder.drainInto(outlet, () => builder.finish());
  await eachNumberRow(cursor, fields, { count, width }, (values) => {
    if (isHomogeneous) for (let axis = 0; axis < 3; axis++) values[axis] /= values[3];
    builder.add(values);
  });

  const faceLines = cursor.fork();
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
  return (await readFaceLines(faceLines, fields, faces)).attachTo({ cloud: builder.finish() });
}

/** A face is the number of its corners, the corners, and perhaps a colour. */
async function readFaceLines(cursor: Cursor, fields: Fields, count: number): Promise<FaceBuilder> {
  const faces = new FaceBuilder();
  let left = count;
  await cursor.eachLine((bytes, start, end) => {
    if (left === 0 || fields.split(bytes, start, end) === 0) return left === 0;
    const corners = fields.values[0];
    if (isCount(corners) && corners < fields.count) {
      for (let corner = 1; corner <= corners; corner++) faces.addCorner(fields.values[corner]);
    } else faces.giveUp(cursor.lineError("should give a number of corners, and as many vertices").message);
    faces.endFace();
    left--;
    return false;
  });
  return faces;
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
async function readBinary(cursor: Cursor, prefix: string, outlet?: Outlet): Promise<Reading> {
  if (!/^N?$/.test(prefix)) throw new InputError(`binary ${prefix}OFF cannot be read. Save it as text or as PLY.`);
  await cursor.need(12, "its counts");
  const [big, little] = [false, true].map((order) => [0, 4].map((at) => cursor.view.getUint32(cursor.at + at, order)));
  const littleEndian = little[0] + little[1] < big[0] + big[1];
  const [count, faces] = littleEndian ? little : big;
  cursor.at += 12;
  const stride = prefix ? 24 : 12;
  checkRoom(cursor, count, stride);
  const builder = new CloudBuilder({ position: [0, 1, 2], normal: prefix ? [3, 4, 5] : undefined });
  if (faces === 0) builder.drainInto(outlet, () => builder.finish());
  const fields = [0, 4, 8, 12, 16, 20].map((offset) => ({ type: "float32" as const, offset, stride }));
  await eachBatch(cursor, count, stride, (view, records) => addRecords(builder, view, fields, records, littleEndian));
  if (faces === 0) return { cloud: builder.finish(), warnings: await checkSurplus(cursor, stride) };
  checkRoom(cursor, faces, 8, "face");
  await cursor.need(8, "its faces");
  if ([0, 4].some((at) => cursor.view.getUint32(cursor.at + at, littleEndian) > count)) {
    throw new InputError(`its faces do not start after the ${counted(count, "point")} that its header counts.`);
  }
  const start = cursor.fork();
  // Geomview ends each face with the length of its colour and the colour, which other writers leave out.
  const polygons =
    (await readFaceRecords(cursor, faces, littleEndian, true)) ??
    (await readFaceRecords(start, faces, littleEndian, false));
  if (polygons) return polygons.attachTo({ cloud: builder.finish() });
  const none = new FaceBuilder();
  none.giveUp("they do not end where the file does");
  return none.attachTo({ cloud: builder.finish() });
}

/** Gives nothing unless the records end with the file, or a line end before it. */
async function readFaceRecords(
  cursor: Cursor,
  count: number,
  littleEndian: boolean,
  hasColors: boolean,
): Promise<FaceBuilder | undefined> {
  const faces = new FaceBuilder();
  const nextWord = (): number => {
    cursor.at += 4;
    return cursor.view.getUint32(cursor.at - 4, littleEndian);
  };
  for (let face = 0; face < count; face++) {
    if (cursor.remaining < 4) return undefined;
    if (cursor.available < 4) await cursor.need(4, "a face");
    const corners = nextWord();
    const bytes = 4 * corners + (hasColors ? 4 : 0);
    if (bytes > cursor.remaining) return undefined;
    if (cursor.available < bytes) await cursor.need(bytes, "a face");
    for (let corner = 0; corner < corners; corner++) faces.addCorner(nextWord());
    faces.endFace();
    const colorBytes = hasColors ? 4 * nextWord() : 0;
    cursor.at += colorBytes;
  }
  return cursor.remaining >= 0 && cursor.remaining <= 2 ? faces : undefined;
}
