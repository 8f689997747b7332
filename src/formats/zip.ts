// PKWARE's APPNOTE 6.3. fflate inflates; its own reader wants the whole archive in memory, and checks no checksum.
import crc32 from "crc-32";
import { InputError } from "../errors.ts";
import type { Control } from "../report.ts";
import { grouped } from "../wording.ts";
import { Cursor } from "./common/cursor.ts";
import { decodeText } from "./common/encoding.ts";
import { LIMITS } from "./common/limits.ts";
import { type ByteSource, bytesSource, viewOf } from "./common/source.ts";
import { Inflater, inflatedSource } from "./inflated.ts";

export interface ZipEntry {
  /** Its path in the archive. */
  name: string;
  size: number;
  packedSize: number;
  headerStart: number;
  method: number;
  isEncrypted: boolean;
  checksum: number;
}

const SIGNATURES = { local: 0x04034b50, listed: 0x02014b50, end: 0x06054b50, locator64: 0x07064b50 };
const [LOCAL_BYTES, LISTED_BYTES, END_BYTES, LOCATOR_BYTES, END_64_BYTES] = [30, 46, 22, 20, 56];
const [STORED, DEFLATED] = [0, 8];
/** In place of a size or an offset: the true one is in an extra field of 64 bits. */
const ELSEWHERE = 2 ** 32 - 1;
const PIECE_BYTES = 2 ** 20;
/** A compressed file of up to this size is unpacked into memory, and a larger one anew whenever it is read. */
const MOST_HELD = 2 ** 25;

/** The files in an archive, from the directory at its end. */
export async function listZip(zip: ByteSource): Promise<ZipEntry[]> {
  const { start, count } = await findDirectory(zip);
  if (count > LIMITS.folderEntries) throw new InputError(`it has more than ${grouped(LIMITS.folderEntries)} entries.`);
  const cursor = new Cursor(zip, start);
  const entries: ZipEntry[] = [];
  const short = (at: number): number => cursor.view.getUint16(cursor.at + at, true);
  const word = (at: number): number => cursor.view.getUint32(cursor.at + at, true);
  for (let left = count; left > 0; left--) {
    await cursor.need(LISTED_BYTES, "its list of files");
    if (word(0) !== SIGNATURES.listed) throw new InputError("its list of files is damaged.");
    const extraStart = LISTED_BYTES + short(28);
    const extraEnd = extraStart + short(30);
    await cursor.need(extraEnd, "its list of files");
    const numbers = [word(24), word(20), word(42)];
    for (let field = extraStart; field + 4 <= extraEnd; field += 4 + short(field + 2)) {
      for (let index = 0, at = field + 4; short(field) === 1 && index < 3 && at + 8 <= extraEnd; index++) {
        if (numbers[index] !== ELSEWHERE) continue;
        numbers[index] = word(at) + 2 ** 32 * word(at + 4);
        at += 8;
      }
    }
    const [size, packedSize, headerStart] = numbers;
    const name = decodeText(cursor.bytes.subarray(cursor.at + LISTED_BYTES, cursor.at + extraStart))
      .replaceAll("\\", "/")
      .replace(/[\p{Cc}\p{Cf}]/gu, "?");
    const packing = { method: short(10), isEncrypted: (short(8) & 1) === 1, checksum: word(16) };
    if (!name.endsWith("/")) entries.push({ name, size, packedSize, headerStart, ...packing });
    cursor.at += extraEnd + short(32);
  }
  return entries;
}

async function findDirectory(zip: ByteSource): Promise<{ start: number; count: number }> {
  // A comment of up to 65,535 bytes may follow the end record.
  const tailBytes = Math.min(zip.size, LOCATOR_BYTES + END_BYTES + 65_535);
  const tail = viewOf(await zip.read(zip.size - tailBytes, tailBytes));
  let at = tail.byteLength - END_BYTES;
  while (at >= 0 && tail.getUint32(at, true) !== SIGNATURES.end) at--;
  if (at < 0) throw new InputError("the file is cut short: it is a zip archive with no list of files at its end.");
  if (at < LOCATOR_BYTES || tail.getUint32(at - LOCATOR_BYTES, true) !== SIGNATURES.locator64) {
    return { start: tail.getUint32(at + 16, true), count: tail.getUint16(at + 10, true) };
  }
  const cursor = new Cursor(zip, Number(tail.getBigUint64(at - LOCATOR_BYTES + 8, true)));
  await cursor.need(END_64_BYTES, "its list of files");
  const [count, start] = [32, 48].map((offset) => Number(cursor.view.getBigUint64(offset, true)));
  return { start, count };
}

/** Refuses entries that claim to be far larger than their archive, before any is unpacked. */
export function checkSwelling(zip: ByteSource, entries: ZipEntry[]): void {
  const total = entries.reduce((sum, { size }) => sum + size, 0);
  if (total <= Math.max(LIMITS.zipAllowance, LIMITS.zipRatio * zip.size)) return;
  throw new InputError(
    `its scans would unpack to ${grouped(total)} bytes, over ${LIMITS.zipRatio} times its size. Unpack it yourself if that is right.`,
  );
}

/** One file, checked against its checksum. */
export async function unzip(zip: ByteSource, entry: ZipEntry, name: string, { signal }: Control): Promise<ByteSource> {
  const { size, packedSize, method } = entry;
  const remedy = "Unpack the archive first.";
  if (entry.isEncrypted) throw new InputError(`it is locked with a password. ${remedy}`);
  if (method !== STORED && method !== DEFLATED) throw new InputError(`its compression cannot be read. ${remedy}`);
  const damaged = new InputError("it is damaged in the archive.");
  const cursor = new Cursor(zip, entry.headerStart);
  await cursor.need(LOCAL_BYTES, "the archive's entry for it");
  const start = entry.headerStart + LOCAL_BYTES + cursor.view.getUint16(26, true) + cursor.view.getUint16(28, true);
  if (cursor.view.getUint32(0, true) !== SIGNATURES.local || start + packedSize > zip.size) throw damaged;

  const packed: ByteSource = {
    name,
    size: packedSize,
    read: (offset, wanted, spare) =>
      zip.read(start + offset, Math.max(0, Math.min(wanted, packedSize - offset)), spare),
  };
  const unpacked = method === DEFLATED ? new Inflater(packed) : packed;
  const held = method === DEFLATED && size <= MOST_HELD ? new Uint8Array(size) : undefined;
  const spare = new Uint8Array(Math.min(PIECE_BYTES, size + 1));
  let [length, checksum] = [0, 0];
  for (let isOver = false; !isOver; ) {
    signal?.throwIfAborted();
    const piece = await unpacked.read(length, spare.length, spare);
    if (length + piece.length > size) throw damaged;
    held?.set(piece, length);
    length += piece.length;
    checksum = crc32.buf(piece, checksum);
    isOver = piece.length < spare.length;
  }
  if (length !== size || checksum >>> 0 !== entry.checksum) throw damaged;
  if (held) return bytesSource(name, held);
  return method === DEFLATED ? inflatedSource(packed, size) : packed;
}
