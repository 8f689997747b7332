// Enough of a LAZ writer for tests. Within a chunk only z and the colour may change, which spares it most of the model.
import { BitModel, SymbolModel } from "../../../src/formats/readers/laz-arithmetic.ts";
import { concat, LAS_COLOR_AT, type LasPoint, lasHeader, lasRecord, pack } from "./files.ts";

class Encoder {
  private low = 0n;
  private length = 2 ** 32 - 1;
  private size = 4;
  private readonly models = new Map();

  symbol(name: string, symbols: number, symbol: number) {
    const model = this.model(name, () => new SymbolModel(symbols));
    const unit = this.length >>> 15;
    this.narrow(unit * model.starts[symbol], symbol + 1 < symbols ? unit * model.starts[symbol + 1] : this.length);
    model.record(symbol);
  }

  integer(name: string, difference: number, context = 0) {
    const bits = 32 - Math.clz32(difference > 0 ? difference - 1 : -difference);
    this.symbol(`${name} length ${context}`, 33, bits);
    if (bits === 0) {
      const model = this.model(`${name} smallest`, () => new BitModel());
      const split = model.zeroShare * (this.length >>> 13);
      this.narrow(difference ? split : 0, difference ? this.length : split);
      model.record(difference);
      return;
    }
    const code = difference < 0 ? difference + 2 ** bits - 1 : difference - 1;
    const rawBits = Math.max(0, bits - 8);
    this.symbol(`${name} top ${bits}`, 2 ** (bits - rawBits), code >> rawBits);
    const [unit, raw] = [this.length >>> rawBits, code % 2 ** rawBits];
    if (rawBits > 0) this.narrow(unit * raw, unit * (raw + 1));
  }

  finish = () => Buffer.from(this.low.toString(16).padStart(2 * this.size, "0"), "hex");

  private model(name: string, create: () => unknown) {
    if (!this.models.has(name)) this.models.set(name, create());
    return this.models.get(name);
  }

  private narrow(low: number, high: number) {
    this.low += BigInt(low);
    for (this.length = high - low; this.length < 2 ** 24; this.length *= 256, this.size++) this.low *= 256n;
  }
}

/** Codes each colour against the last one of its scanner channel. */
export function colorLayer(points: LasPoint[]): Buffer {
  const encoder = new Encoder();
  const lasts = new Map<number, Buffer>();
  let latest: Buffer | undefined;
  for (const { color = [], channel = 0 } of points) {
    const [now, last] = [pack("Uint16", color), lasts.get(channel) ?? latest];
    lasts.set(channel, now);
    latest = now;
    if (!last) continue;
    const isGrey = color[0] === color[1] && color[0] === color[2];
    const step = (byte: number) => now[byte] - last[byte];
    encoder.symbol(
      `${channel}`,
      128,
      [0, 1, 2, 3, 4, 5].reduce((flags, byte) => flags | (step(byte) ? 1 << byte : 0), isGrey ? 0 : 64),
    );
    for (const byte of isGrey ? [0, 1] : [0, 1, 2, 4, 3, 5]) {
      const expected = byte < 2 ? 0 : byte < 4 ? step(byte - 2) : Math.trunc((step(byte - 4) + step(byte - 2)) / 2);
      const predicted = Math.min(255, Math.max(0, last[byte] + expected));
      if (step(byte)) encoder.symbol(`${channel} ${byte}`, 256, (now[byte] - predicted) & 255);
    }
  }
  return encoder.finish();
}

function chunkOf(points: LasPoint[], format: number, extra: number): Buffer {
  const plane = new Encoder();
  const height = format < 6 ? plane : new Encoder();
  for (const [index, { steps }] of points.entries()) {
    if (index === 0) continue;
    plane.symbol("changes", format < 6 ? 64 : 128, 0);
    plane.integer("x", 0);
    plane.integer("y", 0);
    height.integer("z", steps[2] - (format < 6 && index === 1 ? 0 : points[index - 1].steps[2]));
    if (format < 6) for (let byte = 0; byte < extra; byte++) plane.symbol(`extra ${byte}`, 256, 0);
  }
  const first = lasRecord(points[0], format, extra);
  if (format < 6) return concat([first, plane.finish()]);
  const unchanged = (count: number) => Array(count).fill(Buffer.alloc(0));
  const layers = [
    ...[plane.finish(), height.finish(), ...unchanged(7)],
    ...(LAS_COLOR_AT[format] ? [colorLayer(points)] : []),
    // Infrared, waveforms and extra bytes are never decoded, so any bytes do.
    ...Array([0, 0, 1, 1, 2][format - 6] + extra).fill(Buffer.from("unread")),
  ];
  return concat([first, pack("Uint32", [points.length, ...layers.map((layer) => layer.length)]), ...layers]);
}

/** Point format 0, or 6 to 10. Chunks of uneven size are listed with their counts, as in COPC. */
export function laz(chunks: LasPoint[][], format: number, { version = format < 6 ? 2 : 3, extra = 0 } = {}): Buffer {
  const isEven =
    chunks.slice(0, -1).every((chunk) => chunk.length === chunks[0].length) && chunks.at(-1).length <= chunks[0].length;
  const others =
    {
      7: [[11, 6]],
      8: [[12, 8]],
      9: [[13, 29]],
      10: [
        [12, 8],
        [13, 29],
      ],
    }[format] ?? [];
  const items = [format < 6 ? [6, 20] : [10, 30], ...others, ...(extra ? [[format < 6 ? 0 : 14, extra]] : [])];
  const record = Buffer.alloc(54 + 34 + 6 * items.length);
  record.write("laszip encoded", 2);
  record.set(pack("Uint16", [22204, record.length - 54]), 18);
  record.writeUInt16LE(format < 6 ? 2 : 3, 54);
  record.writeUInt32LE(isEven ? chunks[0].length : 2 ** 32 - 1, 54 + 12);
  record.set(pack("Uint16", [items.length, ...items.flatMap((item) => [...item, version])]), 54 + 32);

  const header = lasHeader(chunks.flat().length, format, extra);
  header[104] |= 128;
  header.set(pack("Uint32", [header.length + record.length, 1]), 96);
  const encoded = chunks.map((chunk) => chunkOf(chunk, format, extra));
  const table = new Encoder();
  for (const [index, bytes] of encoded.entries()) {
    if (!isEven) table.integer("table", chunks[index].length - (chunks[index - 1]?.length ?? 0), 0);
    table.integer("table", bytes.length - (encoded[index - 1]?.length ?? 0), 1);
  }
  const data = concat(encoded);
  const tableStart = header.length + record.length + 8 + data.length;
  return concat([
    header,
    record,
    pack("BigInt64", [tableStart]),
    data,
    pack("Uint32", [0, chunks.length]),
    table.finish(),
  ]);
}

/** A vertical line of points for each size given. */
export function lazChunks(sizes: number[], random: () => number): LasPoint[][] {
  const shade = () => Math.floor(256 * random()) * 257;
  return sizes.map((size, chunk) =>
    Array.from({ length: size }, () => ({
      steps: [1000 * chunk, -500 * chunk, Math.floor(1e5 * random() ** 8)],
      color: random() < 0.2 ? Array(3).fill(shade()) : [shade(), shade(), 65535],
      class: 2,
    })),
  );
}
