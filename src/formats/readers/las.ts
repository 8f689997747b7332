import { boundsOf } from "../../cloud/bounds.ts";
import { type Cloud, FLAGS } from "../../cloud/cloud.ts";
import { InputError } from "../../errors.ts";
import { counted, grouped } from "../../wording.ts";
import { CloudBuilder, checkPointCount, type Reading, type Values } from "../common/builder.ts";
import { Cursor } from "../common/cursor.ts";
import { LIMITS } from "../common/limits.ts";
import type { Outlet } from "../common/outlet.ts";
import { checkRoom, checkSurplus, eachBatch } from "../common/records.ts";
import type { ByteSource } from "../common/source.ts";
import { COLOR_OFFSETS, type LasHeader, readLasHeader } from "./las-header.ts";
import { listRecords, readSystem } from "./las-records.ts";

/** Receives whole point records of `stride` bytes, laid out as the header's point format has them. */
export type RecordSink = (view: DataView, stride: number) => void;

/** Reads LAS and LAZ. Withheld points are kept and flagged, as the file's own count includes them. */
export async function readLas(source: ByteSource, outlet?: Outlet): Promise<Reading> {
  const header = await readLasHeader(source);
  const color = COLOR_OFFSETS[header.format] === undefined ? undefined : ([3, 4, 5] as [number, number, number]);
  const builder = new CloudBuilder({ position: [0, 1, 2], color, class: 6 }, Uint8Array);
  const seen = { colorBits: outlet?.lessons.highest("colour bits", 0) ?? 0, classBits: 0, isOutside: false };
  const finish = (): Cloud => {
    const { colors, classes, ...cloud } = builder.finish();
    seen.isOutside ||= leavesBounds(cloud.positions, header);
    // Fields that the format makes room for are zero where nothing was recorded.
    const hasColors = builder.lessons.rising("colour bits", seen.colorBits > 255 ? 256 : Math.sign(seen.colorBits)) > 0;
    const hasClasses = builder.lessons.rising("classes", Math.sign(seen.classBits)) > 0;
    return { ...cloud, ...(hasColors && { colors }), ...(hasClasses && { classes }) };
  };
  builder.drainInto(outlet, finish);
  const sink: RecordSink = (view, stride) => addLasRecords(builder, header, view, stride, seen);

  const records = await listRecords(source, header);
  const { system, warnings } = await readSystem(source, records);
  if (header.isCompressed) {
    checkPointCount(header.points, outlet && LIMITS.streamedPoints);
    if (header.points > 0) await (await import("./laz.ts")).decompressLaz(source, header, records, sink);
    if (header.returns > header.points) {
      warnings.push(
        `Its header counts ${counted(header.points, "point")} but ${grouped(header.returns)} returns, so some may be missing.`,
      );
    }
  } else {
    const cursor = new Cursor(source, header.dataStart);
    checkRoom(cursor, header.points, header.recordBytes);
    if (header.dataStart + header.points * header.recordBytes > header.dataEnd) {
      throw new InputError(
        `its header promises ${counted(header.points, "point")}, but they end at byte ${grouped(header.dataEnd)}.`,
      );
    }
    builder.expect(header.points);
    await eachBatch(cursor, header.points, header.recordBytes, (view) => sink(view, header.recordBytes));
    warnings.push(...(await checkSurplus(cursor, header.recordBytes, header.dataEnd)));
  }

  const cloud = finish();
  if (seen.isOutside) {
    warnings.push("Points lie outside the bounds that the header states. The file may be damaged.");
  }
  return { cloud: { ...cloud, ...(system && { system }) }, warnings };
}

/** `seen` gathers every bit that is set in any colour, and in any class. */
function addLasRecords(
  builder: CloudBuilder,
  header: LasHeader,
  view: DataView,
  stride: number,
  seen: { colorBits: number; classBits: number },
): void {
  const count = view.byteLength / stride;
  builder.reserve(count);
  const { positions, classes, count: first } = builder;
  const [scaleX, scaleY, scaleZ] = header.scale;
  const [offsetX, offsetY, offsetZ] = header.offset;
  // The older formats share the class's byte with three flags.
  const [classAt, classMask, withheldBit] = header.format < 6 ? [15, 31, 128] : [16, 255, 4];
  let { classBits } = seen;
  for (let point = first, at = 0; point < first + count; point++, at += stride) {
    positions[3 * point] = view.getInt32(at, true) * scaleX + offsetX;
    positions[3 * point + 1] = view.getInt32(at + 4, true) * scaleY + offsetY;
    positions[3 * point + 2] = view.getInt32(at + 8, true) * scaleZ + offsetZ;
    const kind = view.getUint8(at + classAt) & classMask;
    if (classes) classes[point] = kind;
    classBits |= kind;
    if (view.getUint8(at + 15) & withheldBit) {
      builder.flags ??= new Uint8Array(positions.length / 3);
      builder.flags[point] = FLAGS.withheld;
    }
  }
  seen.classBits = classBits;
  builder.count += count;

  const colorAt = COLOR_OFFSETS[header.format];
  if (!builder.colors || colorAt === undefined) return;
  const colors = builder.colors.subarray(0, 3 * builder.count);
  seen.colorBits = addColors(view, colorAt, stride, colors, first, seen.colorBits);
}

/**
 * Fills `colors` from the point `first` on, and returns `bits` with theirs added. The standard asks for 16 bits a channel,
 * but many writers store 8: the first larger value shows which it is, and then the earlier colours are narrowed too.
 */
function addColors(
  view: DataView,
  offset: number,
  stride: number,
  colors: Values,
  first: number,
  bits: number,
): number {
  const target = colors.subarray(3 * first);
  const wasWide = bits > 255;
  const allBits = bits | copyColors(view, offset, stride, target, wasWide);
  if (!wasWide && allBits > 255) {
    for (let index = 0; index < 3 * first; index++) colors[index] = narrowed(colors[index]);
    copyColors(view, offset, stride, target, true);
  }
  return allBits;
}

/** The high byte gives back an 8-bit channel that was multiplied by 256, as the standard has it, or by 257. */
function narrowed(value: number): number {
  return value >> 8;
}

/** Returns every bit that is set in any channel. */
function copyColors(view: DataView, offset: number, stride: number, target: Values, isWide: boolean): number {
  let bits = 0;
  for (let to = 0, at = offset, end = target.length; to < end; to += 3, at += stride) {
    const red = view.getUint16(at, true);
    const green = view.getUint16(at + 2, true);
    const blue = view.getUint16(at + 4, true);
    target[to] = isWide ? narrowed(red) : red;
    target[to + 1] = isWide ? narrowed(green) : green;
    target[to + 2] = isWide ? narrowed(blue) : blue;
    bits |= red | green | blue;
  }
  return bits;
}

/** LAS and LAZ have no checksum, so the bounds are the only sign of damage. A sample is enough to find a ruined chunk. */
function leavesBounds(positions: Float64Array, { bounds, scale }: LasHeader): boolean {
  const { min, max } = boundsOf(positions, Math.ceil(positions.length / 300_000));
  const isStated = [...bounds.min, ...bounds.max].some((value) => value !== 0);
  return (
    isStated &&
    positions.length > 0 &&
    [0, 1, 2].some((axis) => {
      const slack = 0.01 * (bounds.max[axis] - bounds.min[axis]) + 2 * Math.abs(scale[axis]);
      return min[axis] < bounds.min[axis] - slack || max[axis] > bounds.max[axis] + slack;
    })
  );
}
