import type { Cloud } from "../../cloud/cloud.ts";
import { InputError } from "../../errors.ts";
import { counted, quoted } from "../../wording.ts";
import { CloudBuilder, type Reading } from "../common/builder.ts";
import { Cursor } from "../common/cursor.ts";
import { fieldsOf, layoutOf } from "../common/layout.ts";
import type { Outlet } from "../common/outlet.ts";
import { addRecords, type BinaryField, checkRoom, checkSurplus, eachBatch, type Scalar } from "../common/records.ts";
import type { ByteSource } from "../common/source.ts";
import { eachNumberRow, fieldsFor, nextNumbers } from "../text/body.ts";
import { LZF_LARGEST_RATIO, lzfSource } from "./lzf.ts";
import { type PcdField, type PcdHeader, readPcdHeader } from "./pcd-header.ts";

/** One value that can be read from a field: its first, or a byte of a packed colour. */
interface Channel {
  name: string;
  field: PcdField;
  type: Scalar | undefined;
  /** For a packed colour, which byte, from the least significant. */
  byte?: number;
}

/** Reads the Point Cloud Library's format. The viewpoint is where the sensor stood; it does not move the points. */
export async function readPcd(source: ByteSource, outlet?: Outlet): Promise<Reading> {
  const cursor = new Cursor(source);
  const header = await readPcdHeader(cursor);
  const channels = header.fields.flatMap((field): Channel[] =>
    /^rgba?$/i.test(field.name) && field.bytes === 4 && field.count === 1
      ? ["blue", "green", "red"].map((name, byte) => ({ name, field, type: "uint8", byte }))
      : [{ name: field.name, field, type: field.type }],
  );
  const layout = layoutOf(channels.map(({ name }) => name));
  const unreadable = fieldsOf(layout).find((index) => index !== undefined && !channels[index].type);
  if (unreadable !== undefined) {
    throw new InputError(`its field ${quoted(channels[unreadable].name)} has a TYPE and SIZE that PCD does not have.`);
  }
  if (header.points === 0) throw new InputError("it holds no points.");

  const hasByteColors = layout.color?.every((index) => channels[index].type === "uint8");
  const builder = new CloudBuilder(layout, hasByteColors ? Uint8Array : Float32Array);
  const readBody = { ascii: readAscii, binary: readBinary, binary_compressed: readCompressed }[header.encoding];
  const finish = (): Cloud => ({
    ...builder.finish(),
    ...(header.scanner && { scans: [{ start: 0, count: builder.count, position: header.scanner }] }),
  });
  builder.drainInto(outlet, finish);
  const warnings = await readBody(cursor, header, channels, builder);
  return { cloud: finish(), warnings };
}

/** Where each field starts in a record, and last the record's length, in values or in bytes. */
function startsOf(fields: PcdField[], measure: "count" | "bytes"): number[] {
  const starts = [0];
  for (const field of fields) starts.push(starts[starts.length - 1] + field[measure]);
  return starts;
}

async function readAscii(
  cursor: Cursor,
  header: PcdHeader,
  channels: Channel[],
  builder: CloudBuilder,
): Promise<string[]> {
  const splitter = await fieldsFor(cursor);
  // Fields named _ are padding, which most writers leave out of text.
  const firstRow = await nextNumbers(cursor.fork(), splitter);
  const hasPadding = firstRow.length === startsOf(header.fields, "count").at(-1);
  const fields = header.fields.filter(({ name }) => hasPadding || name !== "_");
  const starts = startsOf(fields, "count");
  const used = fieldsOf(builder.layout).filter((index) => index !== undefined);
  const columns = used.map((index) => starts[fields.indexOf(channels[index].field)]);
  const record = new Float64Array(channels.length);
  await eachNumberRow(cursor, splitter, { count: header.points, width: starts[fields.length] }, (values) => {
    for (let role = 0; role < used.length; role++) {
      const { byte, field } = channels[used[role]];
      const value = values[columns[role]];
      record[used[role]] = byte === undefined ? value : (colorBits(value, field) >>> (8 * byte)) & 255;
    }
    builder.add(record);
  });
  if ((await nextNumbers(cursor, splitter)).length > 0) {
    throw cursor.lineError(`goes on past the ${counted(header.points, "point")} that the header counts`);
  }
  return [];
}

const float = new Float32Array(1);
const floatBits = new Uint32Array(float.buffer);

/** A colour typed as a float is that float's bits, except from writers that print the bits of an opaque one as an integer. */
function colorBits(value: number, field: PcdField): number {
  if (field.type !== "float32" || (value >= 0xff000000 && value <= 0xffffffff)) return value;
  float[0] = value;
  return floatBits[0];
}

function locate({ type, byte = 0 }: Channel, offset: number, stride: number): BinaryField | undefined {
  return type && { type, offset: offset + byte, stride };
}

async function readBinary(
  cursor: Cursor,
  header: PcdHeader,
  channels: Channel[],
  builder: CloudBuilder,
): Promise<string[]> {
  const starts = startsOf(header.fields, "bytes");
  const stride = starts[header.fields.length];
  checkRoom(cursor, header.points, stride);
  builder.expect(header.points);
  const startOf = new Map(header.fields.map((field, index) => [field, starts[index]]));
  const fields = channels.map((channel) => locate(channel, startOf.get(channel.field) ?? 0, stride));
  await eachBatch(cursor, header.points, stride, (view, count) => addRecords(builder, view, fields, count));
  return checkSurplus(cursor, stride);
}

/** The unpacked data holds one field of every point, then the next field. */
async function readCompressed(
  cursor: Cursor,
  header: PcdHeader,
  channels: Channel[],
  builder: CloudBuilder,
): Promise<string[]> {
  await cursor.need(8, "its compressed data");
  const packed = cursor.view.getUint32(cursor.at, true);
  const size = cursor.view.getUint32(cursor.at + 4, true);
  cursor.at += 8;
  checkRoom(cursor, packed, 1, "compressed byte");
  const stored = [header.fields, header.fields.filter(({ name }) => name !== "_")].find(
    (fields) => header.points * startsOf(fields, "bytes")[fields.length] === size,
  );
  if (!stored || size > packed * LZF_LARGEST_RATIO) {
    throw new InputError(
      `its compressed data does not hold the ${counted(header.points, "point")} that its header promises.`,
    );
  }
  const filled = stored.filter(({ bytes }) => bytes > 0);
  const starts = startsOf(filled, "bytes");
  const used = fieldsOf(builder.layout).map((index) => channels[index ?? -1]?.field);
  const batch = Math.min(header.points, builder.batch);
  // No point is complete before its last field, so in batches each field is unpacked by a cursor of its own.
  const shared = batch === header.points ? new Cursor(lzfSource(cursor, packed, size)) : undefined;
  const columns = filled
    .map((field, index) => ({
      field,
      fields: channels.map((channel) => (channel.field === field ? locate(channel, 0, field.bytes) : undefined)),
      unpacked: shared ?? new Cursor(lzfSource(cursor.fork(), packed, size), header.points * starts[index]),
    }))
    // The last field is read in any case, to see that the data ends where it should.
    .filter(({ field }) => shared || used.includes(field) || field === filled.at(-1));
  for (let left = header.points; left > 0; left -= batch) {
    const points = Math.min(left, batch);
    builder.reserve(points);
    const first = builder.count;
    for (const { field, fields, unpacked } of columns) {
      // Each field fills its part of the same points.
      builder.count = first;
      await eachBatch(unpacked, points, field.bytes, (view, count) => addRecords(builder, view, fields, count));
    }
  }
  return [];
}
