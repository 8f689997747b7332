import { InputError } from "../../errors.ts";
import { counted, grouped } from "../../wording.ts";
import { Cursor } from "../common/cursor.ts";
import { LIMITS } from "../common/limits.ts";
import type { ByteSource } from "../common/source.ts";
import type { LasHeader } from "./las-header.ts";
import type { LasRecord } from "./las-records.ts";
import { ArithmeticDecoder, IntegerDecoder } from "./laz-arithmetic.ts";

/** How the points were compressed, from the file's "laszip encoded" record. */
export interface Compression {
  /** 1 is a single stream, 2 is chunks, and 3 is chunks in which each attribute has a layer of its own. */
  compressor: number;
  chunkPoints: number;
  /** The parts of a point record, in order. */
  items: { type: number; bytes: number; version: number }[];
}

interface Chunk {
  start: number;
  bytes: number;
  points: number;
}

const LASZIP_RECORD = 22204;
/** In place of a chunk's size: each has its own, as in COPC. */
const VARIABLE = 2 ** 32 - 1;
/** Even a run of identical points takes more room than this. */
const MOST_POINTS_A_BYTE = 1000;

export async function readCompression(source: ByteSource, records: LasRecord[]): Promise<Compression> {
  const record = records.find(({ owner, number }) => owner.startsWith("laszip encoded") && number === LASZIP_RECORD);
  if (!record || record.length < 34) {
    throw new InputError("its points are marked as compressed, but it has no record that says how.");
  }
  const cursor = new Cursor(source, record.start);
  const length = Math.min(record.length, 2 ** 16);
  await cursor.need(length, "its compression record");
  const word = (at: number): number => cursor.view.getUint16(at, true);
  const items = Array.from({ length: Math.min(word(32), (length - 34) / 6) }, (_, item) => {
    const at = 34 + 6 * item;
    return { type: word(at), bytes: word(at + 2), version: word(at + 4) };
  });
  return { compressor: word(0), chunkPoints: cursor.view.getUint32(12, true), items };
}

/** The chunks that hold points, checked against the file's size and the header's count. */
export async function listChunks(source: ByteSource, header: LasHeader, compression: Compression): Promise<Chunk[]> {
  const whole = { start: header.dataStart, bytes: header.dataEnd - header.dataStart, points: header.points };
  const listed = compression.compressor === 1 ? [whole] : await readTable(source, header, compression.chunkPoints);
  const chunks = listed.filter(({ points }) => points > 0);
  const total = chunks.reduce((sum, { points }) => sum + points, 0);
  const isPossible = ({ bytes, points }: Chunk): boolean =>
    bytes >= header.recordBytes && points <= MOST_POINTS_A_BYTE * bytes;
  // Some writers end with a chunk that has no points, and in the layered form still has its sizes.
  const emptyBytes = compression.compressor === 3 ? 5 * header.recordBytes : header.recordBytes;
  const leavesOut = listed.some(({ bytes, points }) => points <= 0 && bytes > emptyBytes);
  if (total !== header.points || leavesOut || !chunks.every(isPossible)) throw wrongCount(header);
  return chunks;
}

export function wrongCount(header: LasHeader): InputError {
  return new InputError(
    `its compressed data does not hold the ${counted(header.points, "point")} that its header promises.`,
  );
}

async function readTable(source: ByteSource, header: LasHeader, chunkPoints: number): Promise<Chunk[]> {
  const pointerAt = async (offset: number): Promise<number> => {
    const cursor = new Cursor(source, offset);
    await cursor.need(8, "its compressed data");
    return Number(cursor.view.getBigInt64(cursor.at, true));
  };
  let tableStart = await pointerAt(header.dataStart);
  // A writer that could not seek back puts the pointer last.
  if (tableStart === -1) tableStart = await pointerAt(source.size - 8);
  let start = header.dataStart + 8;
  if (tableStart < start) throw new InputError("it has no table of chunks: its writer was stopped before the end.");
  const cursor = new Cursor(source, tableStart);
  await cursor.need(8, "its compressed data");
  const count = cursor.view.getUint32(cursor.at + 4, true);
  const damaged = new InputError(`its table of chunks, at byte ${grouped(tableStart)}, is damaged or cut short.`);
  if (cursor.view.getUint32(cursor.at, true) !== 0 || count > tableStart - start) throw damaged;
  // Some writers end with a chunk that has no points.
  if (chunkPoints !== VARIABLE && count > 1 + Math.ceil(header.points / chunkPoints)) throw wrongCount(header);
  if (count > LIMITS.lazChunks) throw new InputError(`it has more than ${grouped(LIMITS.lazChunks)} chunks.`);

  const decoder = new IntegerDecoder(new ArithmeticDecoder(await source.read(tableStart + 8, 16 + 12 * count)));
  const chunks: Chunk[] = [];
  for (let points = 0, bytes = 0; chunks.length < count; start += bytes) {
    points =
      chunkPoints === VARIABLE
        ? decoder.next(points, 0)
        : Math.min(chunkPoints, header.points - chunks.length * chunkPoints);
    bytes = decoder.next(bytes, 1);
    if (start + bytes > tableStart) throw damaged;
    chunks.push({ start, bytes, points });
  }
  return chunks;
}
