import type { Bounds } from "../../cloud/bounds.ts";
import { InputError } from "../../errors.ts";
import type { Vector3 } from "../../vector.ts";
import { grouped } from "../../wording.ts";
import { Cursor } from "../common/cursor.ts";
import type { ByteSource } from "../common/source.ts";

export interface LasHeader {
  /** The point data record format, from 0 to 10. */
  format: number;
  isCompressed: boolean;
  recordBytes: number;
  points: number;
  /** The sum of the header's counts of points by return. */
  returns: number;
  headerBytes: number;
  variableRecords: number;
  /** The number of records that follow the points, and the byte at which they start. */
  extendedRecords: number;
  extendedStart: number;
  /** The byte at which the points start, and the one at which something else does. */
  dataStart: number;
  dataEnd: number;
  scale: Vector3;
  offset: Vector3;
  bounds: Bounds;
}

/** For each point format: its least length, and where its colour starts. */
const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
export const COLOR_OFFSETS: Partial<Record<number, number>> = { 2: 20, 3: 28, 5: 28, 7: 30, 8: 30, 10: 30 };

/** The sizes of the header in LAS 1.0 to 1.2, in 1.3 and in 1.4. */
const [BASIC_BYTES, WAVEFORM_BYTES, EXTENDED_BYTES] = [227, 235, 375];

export async function readLasHeader(source: ByteSource): Promise<LasHeader> {
  const cursor = new Cursor(source);
  await cursor.need(BASIC_BYTES, "its LAS header");
  const [major, minor] = [cursor.bytes[24], cursor.bytes[25]];
  if (major !== 1 || minor > 5) throw new InputError(`it is LAS ${major}.${minor}, which cannot be read.`);
  const headerBytes = cursor.view.getUint16(94, true);
  await cursor.need(headerBytes, "its LAS header");
  const { view } = cursor;
  const long = (at: number): number => Number(view.getBigUint64(at, true));
  const vector = (at: number, step: number): Vector3 =>
    [0, 1, 2].map((axis) => view.getFloat64(at + axis * step, true)) as Vector3;
  const sum = (length: number, term: (index: number) => number): number =>
    Array.from({ length }, (_, index) => term(index)).reduce((a, b) => a + b);

  const format = view.getUint8(104) & 63;
  const recordBytes = view.getUint16(105, true);
  if (format >= RECORD_BYTES.length) throw new InputError(`its points have format ${format}, which LAS does not have.`);
  if (recordBytes < RECORD_BYTES[format]) {
    throw new InputError(
      `its records have ${recordBytes} bytes, but point format ${format} needs ${RECORD_BYTES[format]}.`,
    );
  }
  const dataStart = view.getUint32(96, true);
  if (dataStart < Math.max(headerBytes, BASIC_BYTES) || dataStart > source.size) {
    throw new InputError(`the file is cut short or damaged: its points cannot start at byte ${grouped(dataStart)}.`);
  }
  const [scale, offset] = [vector(131, 8), vector(155, 8)];
  if (scale.includes(0) || ![...scale, ...offset].every(Number.isFinite)) {
    throw new InputError(
      `its header is damaged: the scale is ${scale.join(", ")} and the offset ${offset.join(", ")}.`,
    );
  }

  const isExtended = minor >= 4 && headerBytes >= EXTENDED_BYTES;
  const waveforms = minor >= 3 && headerBytes >= WAVEFORM_BYTES ? long(227) : 0;
  const extendedRecords = isExtended && long(235) >= dataStart ? view.getUint32(243, true) : 0;
  const extendedStart = extendedRecords > 0 ? long(235) : 0;
  return {
    format,
    isCompressed: view.getUint8(104) >= 64,
    recordBytes,
    points: (isExtended && long(247)) || view.getUint32(107, true),
    returns: isExtended
      ? sum(15, (index) => long(255 + 8 * index))
      : sum(5, (index) => view.getUint32(111 + 4 * index, true)),
    headerBytes,
    variableRecords: view.getUint32(100, true),
    extendedRecords,
    extendedStart,
    dataStart,
    dataEnd: Math.min(source.size, ...[waveforms, extendedStart].filter((start) => start >= dataStart)),
    scale,
    offset,
    bounds: { max: vector(179, 16), min: vector(187, 16) },
  };
}
