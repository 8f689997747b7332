import { InputError } from "../../errors.ts";
import { grouped } from "../../wording.ts";
import { type ByteSource, viewOf } from "../common/source.ts";
import type { RecordSink } from "./las.ts";
import { COLOR_OFFSETS, type LasHeader } from "./las-header.ts";
import type { LasRecord } from "./las-records.ts";
import { type Compression, listChunks, readCompression, wrongCount } from "./laz-chunks.ts";
import { colorDecoder } from "./laz-colors.ts";
import { refusingNonsense } from "./laz-nonsense.ts";
import { type LazPerf, loadLazPerf } from "./laz-perf.js";

/** A chunk in a form that laz-perf decodes correctly. */
interface Prepared {
  parts: Uint8Array[];
  format: number;
  stride: number;
  points: number;
  /** Fills in each record's colour, where laz-perf cannot. */
  addColor?: (record: Uint8Array) => void;
}

const [EXTRA_BYTES, POINT, TIME, COLOR] = [0, 6, 7, 8];
const POINTWISE_ITEMS = [[POINT], [POINT, TIME], [POINT, COLOR], [POINT, TIME, COLOR]];
/** How many layers each item of the newer formats has: point, colour, colour with infrared, waveform. */
const LAYERS: Partial<Record<number, number>> = { 10: 9, 11: 1, 12: 2, 13: 1 };
const LAYERED_EXTRA_BYTES = 14;
const [CORE_BYTES, CORE_LAYERS, COLOR_BYTES] = [30, 9, 6];
const BATCH_POINTS = 50_000;
const PADDING_BYTES = 4096;

/** Decompresses one chunk at a time, so that the file never has to fit in the decoder's memory. */
export async function decompressLaz(
  source: ByteSource,
  header: LasHeader,
  records: LasRecord[],
  receive: RecordSink,
): Promise<void> {
  const compression = await readCompression(source, records);
  checkSupported(header, compression);
  const chunks = await listChunks(source, header, compression);
  // A new instance for each file, since a damaged one can leave the decoder in any state.
  const lazPerf = await loadLazPerf();
  const sink = refusingNonsense(header, receive);
  for (const chunk of chunks) {
    const bytes = await source.read(chunk.start, chunk.bytes);
    try {
      if (header.format >= 6) decode(lazPerf, relayered(bytes, chunk.points, header, compression), sink);
      else {
        const prepared = { parts: [bytes], format: header.format, stride: header.recordBytes, points: chunk.points };
        const last = decode(lazPerf, prepared, sink);
        // These chunks do not hold their own count. If the header's is too high, the last point depends on the padding.
        if (chunk === chunks.at(-1) && `${decode(lazPerf, prepared, undefined, 255)}` !== `${last}`)
          throw wrongCount(header);
      }
    } catch (error) {
      if (error instanceof InputError || /allocation failed/.test(String(error))) throw error;
      throw new InputError(`its compressed data is damaged in the chunk at byte ${grouped(chunk.start)}.`);
    }
  }
}

/** laz-perf goes by the point format alone, and would decode anything else to wrong points without a word. */
function checkSupported({ format, recordBytes }: LasHeader, { compressor, items }: Compression): void {
  const remedy = "Decompress it to LAS with laszip or PDAL.";
  if (format === 4 || format === 5) throw new InputError(`compressed point format ${format} cannot be read. ${remedy}`);
  const unknown = items.find(({ version }) => (format < 6 ? version !== 2 : version !== 3 && version !== 4));
  if (unknown) throw new InputError(`version ${unknown.version} of LAZ compression cannot be read. ${remedy}`);
  const types = items
    .map(({ type }) => type)
    .filter((type) => type !== (format < 6 ? EXTRA_BYTES : LAYERED_EXTRA_BYTES));
  const expected =
    format < 6 ? POINTWISE_ITEMS[format] : [[10], [10, 11], [10, 12], [10, 13], [10, 12, 13]][format - 6];
  const fitsFormat =
    `${types}` === `${expected}` && (format < 6 ? compressor === 1 || compressor === 2 : compressor === 3);
  if (!fitsFormat || items.reduce((sum, { bytes }) => sum + bytes, 0) !== recordBytes) {
    throw new InputError(`its compression record does not fit its point format, ${format}.`);
  }
}

/**
 * A layered chunk is its first record, its count, the size of each layer, and the layers. Keeping only the layers of
 * the core fields and the colour turns every format into 6 or 7, which spares laz-perf the waveforms that crash it.
 */
function relayered(chunk: Uint8Array, points: number, header: LasHeader, { items }: Compression): Prepared {
  const view = viewOf(chunk);
  if (view.getUint32(header.recordBytes, true) !== points) throw wrongCount(header);
  const sizesAt = header.recordBytes + 4;
  const layers = items.reduce((sum, { type, bytes }) => sum + (LAYERS[type] ?? bytes), 0);
  const starts = [sizesAt + 4 * layers];
  for (let layer = 0; layer < layers; layer++) starts.push(starts[layer] + view.getUint32(sizesAt + 4 * layer, true));
  if (starts[layers] > chunk.length) throw new RangeError("The layers overrun their chunk.");

  const hasColor = COLOR_OFFSETS[header.format] !== undefined;
  const ownsColor = hasColor && items[1].version === 4;
  const keepsColor = hasColor && !ownsColor;
  const kept = CORE_LAYERS + (keepsColor ? 1 : 0);
  const colorLayer = chunk.subarray(starts[CORE_LAYERS], starts[CORE_LAYERS + 1]);
  return {
    parts: [
      chunk.subarray(0, CORE_BYTES + (keepsColor ? COLOR_BYTES : 0)),
      chunk.subarray(header.recordBytes, sizesAt + 4 * kept),
      chunk.subarray(starts[0], starts[kept]),
    ],
    format: keepsColor ? 7 : 6,
    stride: CORE_BYTES + (hasColor ? COLOR_BYTES : 0),
    points,
    addColor: ownsColor ? colorDecoder(colorLayer, chunk.subarray(CORE_BYTES, CORE_BYTES + COLOR_BYTES)) : undefined,
  };
}

/** Returns the last record. */
function decode(lazPerf: LazPerf, chunk: Prepared, sink?: RecordSink, padding = 0): Uint8Array {
  const { parts, format, stride, points, addColor } = chunk;
  const batch = Math.min(points, BATCH_POINTS, Math.ceil(2 ** 22 / stride));
  const input = lazPerf._malloc(parts.reduce((sum, part) => sum + part.length, PADDING_BYTES));
  const output = lazPerf._malloc(batch * stride);
  if (input === 0 || output === 0) throw new InputError("a chunk of it is too large to decompress. Convert it to LAS.");
  let end = input;
  for (const part of parts) {
    lazPerf.HEAPU8.set(part, end);
    end += part.length;
  }
  lazPerf.HEAPU8.fill(padding, end, end + PADDING_BYTES);

  const decoder = new lazPerf.ChunkDecoder();
  decoder.open(format, addColor ? CORE_BYTES : stride, input);
  let records = lazPerf.HEAPU8;
  for (let done = 0; done < points; done += batch) {
    const length = Math.min(batch, points - done) * stride;
    for (let at = 0; at < length; at += stride) decoder.getPoint(output + at);
    records = lazPerf.HEAPU8.subarray(output, output + length);
    if (addColor) for (let at = 0; at < length; at += stride) addColor(records.subarray(at, at + stride));
    sink?.(viewOf(records), stride);
  }
  const last = records.slice(-stride);
  decoder.delete();
  lazPerf._free(input);
  lazPerf._free(output);
  return last;
}
