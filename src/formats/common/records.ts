import { InputError } from "../../errors.ts";
import { counted, grouped } from "../../wording.ts";
import type { CloudBuilder, Values } from "./builder.ts";
import type { Cursor } from "./cursor.ts";
import { fieldsOf } from "./layout.ts";

export const SCALAR_BYTES = {
  int8: 1,
  uint8: 1,
  int16: 2,
  uint16: 2,
  int32: 4,
  uint32: 4,
  int64: 8,
  uint64: 8,
  float32: 4,
  float64: 8,
} as const;

export type Scalar = keyof typeof SCALAR_BYTES;

/** Where one field lies in a run of records: the first at `offset`, and the next `stride` bytes on. */
export interface BinaryField {
  type: Scalar;
  offset: number;
  stride: number;
}

export function readScalar(view: DataView, at: number, type: Scalar, littleEndian: boolean): number {
  switch (type) {
    case "uint8":
      return view.getUint8(at);
    case "int8":
      return view.getInt8(at);
    case "int16":
      return view.getInt16(at, littleEndian);
    case "uint16":
      return view.getUint16(at, littleEndian);
    case "int32":
      return view.getInt32(at, littleEndian);
    case "uint32":
      return view.getUint32(at, littleEndian);
    case "int64":
      return Number(view.getBigInt64(at, littleEndian));
    case "uint64":
      return Number(view.getBigUint64(at, littleEndian));
    case "float32":
      return view.getFloat32(at, littleEndian);
    case "float64":
      return view.getFloat64(at, littleEndian);
  }
}

/** Copies one field of many records. The common types have a loop each, so that no value waits on a dispatch. */
function copyField(view: DataView, field: BinaryField, littleEndian: boolean, target: Values, step: number): void {
  const { type, stride } = field;
  const length = target.length;
  let at = field.offset;
  let to = 0;
  if (type === "float32") for (; to < length; to += step, at += stride) target[to] = view.getFloat32(at, littleEndian);
  else if (type === "float64")
    for (; to < length; to += step, at += stride) target[to] = view.getFloat64(at, littleEndian);
  else if (type === "int32") for (; to < length; to += step, at += stride) target[to] = view.getInt32(at, littleEndian);
  else if (type === "uint16")
    for (; to < length; to += step, at += stride) target[to] = view.getUint16(at, littleEndian);
  else if (type === "uint8") for (; to < length; to += step, at += stride) target[to] = view.getUint8(at);
  else for (; to < length; to += step, at += stride) target[to] = readScalar(view, at, type, littleEndian);
}

/** Adds `count` records that start at the beginning of `view`, a field at a time. Absent fields are left as they are. */
export function addRecords(
  builder: CloudBuilder,
  view: DataView,
  fields: (BinaryField | undefined)[],
  count: number,
  littleEndian = true,
): void {
  builder.reserve(count);
  const { positions, normals, colors, classes } = builder;
  fieldsOf(builder.layout).forEach((index, role) => {
    const values = [positions, normals, colors, classes][Math.floor(role / 3)];
    const field = fields[index ?? -1];
    if (!field || !values) return;
    const step = values === classes ? 1 : 3;
    const target = values.subarray(step * builder.count + (role % 3), step * (builder.count + count));
    copyField(view, field, littleEndian, target, step);
  });
  builder.count += count;
}

/** Refuses a file that is too short for the records that its header promises, before anything is allocated. */
export function checkRoom(cursor: Cursor, count: number, stride: number, noun = "point", plural?: string): void {
  if (count * stride <= cursor.remaining) return;
  const found = Math.max(0, Math.floor(cursor.remaining / stride));
  throw new InputError(
    `the file is cut short: its header promises ${counted(count, noun, plural)}, ` +
      `but it ends at byte ${grouped(cursor.source.size)}, after ${grouped(found)}.`,
  );
}

/** Hands over `count` records of `stride` bytes, as many at a time as the cursor's window holds. */
export async function eachBatch(
  cursor: Cursor,
  count: number,
  stride: number,
  visit: (view: DataView, records: number) => void,
): Promise<void> {
  for (let left = count; left > 0; ) {
    await cursor.need(stride, "a record");
    const records = Math.min(left, Math.floor(cursor.available / stride));
    visit(new DataView(cursor.bytes.buffer, cursor.bytes.byteOffset + cursor.at, records * stride), records);
    cursor.at += records * stride;
    left -= records;
  }
}

/**
 * Looks at what follows the last record. Padding is harmless. More whole records mean that the header's count is
 * wrong, which is refused. Anything else gets a warning.
 */
export async function checkSurplus(cursor: Cursor, stride: number, end = cursor.source.size): Promise<string[]> {
  const surplus = end - cursor.offset;
  if (surplus <= 0) return [];
  await cursor.need(Math.min(surplus, 4096), "its end");
  if (
    cursor.bytes
      .subarray(cursor.at, cursor.at + surplus)
      .every((byte) => byte === 0 || byte === 10 || byte === 13 || byte === 32)
  )
    return [];
  const where = `${counted(surplus, "byte")} after byte ${grouped(cursor.offset)}`;
  if (surplus % stride === 0) throw new InputError(`its header counts too few points: it leaves out ${where}.`);
  return [`Ignored ${where}, which the header does not account for.`];
}
