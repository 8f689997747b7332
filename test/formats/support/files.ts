// Writers of the formats that the product only reads, made from their specifications.
import crc32c from "crc-32/crc32c.js";
import { bytesSource } from "../../../src/formats/common/source.ts";
import { type ReadOptions, readCloud } from "../../../src/formats/read.ts";

export const concat = (parts: Iterable<Uint8Array | string>) =>
  Buffer.concat([...parts].map((part) => (typeof part === "string" ? Buffer.from(part) : part)));

export const read = (name: string, content: Uint8Array | string, options?: ReadOptions) =>
  readCloud(bytesSource(name, new Uint8Array(concat([content]))), options);

const SIZES = { Int8: 1, Uint8: 1, Int16: 2, Uint16: 2, Int32: 4, Uint32: 4, BigInt64: 8, Float32: 4, Float64: 8 };
export type Type = keyof typeof SIZES;

export function pack(type: Type, values: number[], littleEndian = true): Buffer {
  const view = new DataView(new ArrayBuffer(SIZES[type] * values.length));
  for (const [index, value] of values.entries()) {
    view[`set${type}`](index * SIZES[type], (type === "BigInt64" ? BigInt(value) : value) as never, littleEndian);
  }
  return Buffer.from(view.buffer);
}

/** A repeatable stream of numbers from 0 to 1. */
export function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export interface LasPoint {
  /** In steps of LAS_SCALE from LAS_OFFSET. */
  steps: number[];
  color?: number[];
  class?: number;
  channel?: number;
  withheld?: boolean;
}

export const LAS_SCALE = 0.001;
export const LAS_OFFSET = [500_000, 4_000_000, 100];
export const LAS_RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
export const LAS_COLOR_AT = [0, 0, 20, 28, 0, 28, 0, 30, 30, 0, 30];

export const lasPositions = (points: LasPoint[]) =>
  Float64Array.from(points.flatMap(({ steps }) => steps.map((step, axis) => step * LAS_SCALE + LAS_OFFSET[axis])));

export function lasRecord(
  { steps, color, class: kind = 0, channel = 0, withheld }: LasPoint,
  format: number,
  extra = 0,
): Buffer {
  const record = Buffer.alloc(LAS_RECORD_BYTES[format] + extra);
  record.set(pack("Int32", steps));
  // The other flags are set, to show that they are not taken for part of the class, or for withheld.
  if (format < 6) record[15] = kind | 96 | (withheld ? 128 : 0);
  else record.set([11 | (withheld ? 4 : 0) | (channel << 4), kind], 15);
  if (color && LAS_COLOR_AT[format]) record.set(pack("Uint16", color), LAS_COLOR_AT[format]);
  return record;
}

export function lasHeader(
  count: number,
  format: number,
  extra = 0,
  minor = format < 4 ? 2 : format < 6 ? 3 : 4,
): Buffer {
  const header = Buffer.alloc(minor < 3 ? 227 : minor < 4 ? 235 : 375);
  header.write("LASF");
  header.set([1, minor], 24);
  header.writeUInt16LE(header.length, 94);
  header.writeUInt32LE(header.length, 96);
  header[104] = format;
  header.writeUInt16LE(LAS_RECORD_BYTES[format] + extra, 105);
  if (minor < 4) header.writeUInt32LE(count, 107);
  else header.writeBigUInt64LE(BigInt(count), 247);
  header.set(pack("Float64", [LAS_SCALE, LAS_SCALE, LAS_SCALE, ...LAS_OFFSET]), 131);
  return header;
}

export const las = (points: LasPoint[], format: number, extra = 0, minor?: number) =>
  concat([lasHeader(points.length, format, extra, minor), ...points.map((point) => lasRecord(point, format, extra))]);

/** Packs with references to the latest earlier place of each three bytes. */
export function lzf(data: Uint8Array): Buffer {
  const out: number[] = [];
  const latest = new Map<number, number>();
  let literals: number[] = [];
  const flush = () => {
    if (literals.length > 0) out.push(literals.length - 1, ...literals);
    literals = [];
  };
  for (let at = 0; at < data.length; ) {
    const key = (data[at] << 16) | (data[at + 1] << 8) | data[at + 2];
    const from = latest.get(key) ?? Number.NEGATIVE_INFINITY;
    latest.set(key, at);
    let length = 0;
    while (at - from <= 8192 && length < 264 && at + length < data.length && data[from + length] === data[at + length])
      length++;
    if (length < 3) {
      if (literals.push(data[at++]) === 32) flush();
      continue;
    }
    flush();
    const back = at - from - 1;
    out.push((Math.min(length - 2, 7) << 5) | (back >> 8), ...(length >= 9 ? [length - 9] : []), back & 255);
    at += length;
  }
  flush();
  return Buffer.from(out);
}

export interface Column {
  name: string;
  type: Type;
  values: number[];
}

const rowsOf = (columns: Column[], cell: (column: Column, row: number) => Uint8Array | string, end = "") =>
  concat(columns[0].values.flatMap((_, row) => [...columns.map((column) => cell(column, row)), end]));

export function pcd(columns: Column[], encoding: string, { height = 1, viewpoint = "0 0 0 1 0 0 0" } = {}): Buffer {
  const count = columns[0].values.length;
  const line = (word: (column: Column) => string | number) => columns.map(word).join(" ");
  const header =
    `# .PCD v0.7\nVERSION 0.7\nFIELDS ${line(({ name }) => name)}\nSIZE ${line(({ type }) => SIZES[type])}\n` +
    `TYPE ${line(({ type }) => type[0])}\nCOUNT ${line(() => 1)}\nWIDTH ${count / height}\nHEIGHT ${height}\n` +
    `VIEWPOINT ${viewpoint}\nPOINTS ${count}\nDATA ${encoding}\n`;
  if (encoding === "ascii") return concat([header, rowsOf(columns, ({ values }, row) => `${values[row]} `, "\n")]);
  if (encoding === "binary")
    return concat([header, rowsOf(columns, ({ type, values }, row) => pack(type, [values[row]]))]);
  const fields = concat(columns.map(({ type, values }) => pack(type, values)));
  const packed = lzf(fields);
  return concat([header, pack("Uint32", [packed.length, fields.length]), packed]);
}

export function ply(columns: Column[], encoding: string, newline = "\n"): Buffer {
  const properties = columns.map(({ name, type }) => `property ${type.toLowerCase()} ${name}`);
  const header = [
    "ply",
    `format ${encoding} 1.0`,
    `element vertex ${columns[0].values.length}`,
    ...properties,
    "end_header",
    "",
  ];
  const body =
    encoding === "ascii"
      ? rowsOf(columns, ({ values }, row) => `${values[row]} `, newline)
      : rowsOf(columns, ({ type, values }, row) => pack(type, [values[row]], encoding.includes("little")));
  return concat([header.join(newline), body]);
}

export const columnsOf = (names: string, type: Type, rows: number[][]): Column[] =>
  names.split(" ").map((name, index) => ({ name, type, values: rows.map((row) => row[index]) }));

/** A double unless it has a range, in which case its values are the raw integers. */
export interface E57Field {
  name: string;
  values: number[];
  range?: [number, number];
  scale?: number;
  single?: boolean;
}

export interface E57Scan {
  fields: E57Field[];
  xml?: string;
  count?: number;
}

function e57Stream({ values, range, single }: E57Field): Uint8Array {
  if (!range) return pack(single ? "Float32" : "Float64", values);
  const bits = range[0] === range[1] ? 0 : (BigInt(range[1]) - BigInt(range[0])).toString(2).length;
  const bytes = new Uint8Array(Math.ceil((bits * values.length) / 8));
  for (const [index, value] of values.entries()) {
    const raw = BigInt(value) - BigInt(range[0]);
    for (let bit = 0, at = index * bits; bit < bits; bit++, at++)
      bytes[at >> 3] |= Number((raw >> BigInt(bit)) & 1n) << (at & 7);
  }
  return bytes;
}

function e57Prototype({ name, range, scale, single }: E57Field): string {
  if (!range) return `<${name} type="Float"${single ? ' precision="single"' : ""}/>`;
  const type = scale ? `type="ScaledInteger" scale="${scale}"` : 'type="Integer"';
  return `<${name} ${type} minimum="${range[0]}" maximum="${range[1]}"/>`;
}

/** Each packet takes `piece` bytes of every stream, so that values straddle packets and streams run out unevenly. */
export function e57(scans: E57Scan[], piece = 1000): Buffer {
  const physical = (logical: number) => logical + 4 * Math.floor(logical / 1020);
  let content = Buffer.alloc(48);
  const described = scans.map(({ fields, xml = "", count = fields[0].values.length }) => {
    const streams = fields.map(e57Stream);
    const packets: Buffer[] = [];
    for (let at = 0; streams.some((stream) => stream.length > at); at += piece) {
      const parts = streams.map((stream) => stream.subarray(at, at + piece));
      const body = concat([pack("Uint16", [parts.length, ...parts.map((part) => part.length)]), ...parts]);
      const padding = Buffer.alloc(-body.length & 3);
      packets.push(concat([pack("Uint16", [1, 3 + body.length + padding.length]), body, padding]));
    }
    const [start, data] = [content.length, concat(packets)];
    content = concat([content, pack("BigInt64", [1, 32 + data.length, physical(start + 32), 0]), data]);
    return (
      `<vectorChild type="Structure"><guid type="String">${start}</guid>${xml}` +
      `<points type="CompressedVector" fileOffset="${physical(start)}" recordCount="${count}">` +
      `<prototype type="Structure">${fields.map(e57Prototype).join("")}</prototype></points></vectorChild>`
    );
  });
  const xml =
    '<?xml version="1.0" encoding="UTF-8"?>\n<e57Root type="Structure" xmlns="http://www.astm.org/COMMIT/E57/2010-e57-v1.0" ' +
    'xmlns:nor="http://www.libe57.org/E57_NOR_surface_normals.txt"><formatName type="String">ASTM E57 3D Imaging Data File</formatName>' +
    '<guid type="String">file</guid><versionMajor type="Integer">1</versionMajor><versionMinor type="Integer"/>' +
    `<data3D type="Vector">${described.join("")}</data3D><images2D type="Vector"/></e57Root>`;
  const xmlStart = content.length;
  content = concat([content, xml]);
  const file = Buffer.alloc(1024 * Math.ceil(content.length / 1020));
  content.set(
    concat(["ASTM-E57", pack("Uint32", [1, 0]), pack("BigInt64", [file.length, physical(xmlStart), xml.length, 1024])]),
  );
  for (let page = 0; 1024 * page < file.length; page++)
    file.set(content.subarray(1020 * page, 1020 * (page + 1)), 1024 * page);
  return withChecksums(file);
}

export function withChecksums(file: Buffer): Buffer {
  for (let start = 0; start + 1024 <= file.length; start += 1024) {
    file.writeInt32BE(crc32c.buf(file.subarray(start, start + 1020)), start + 1020);
  }
  return file;
}

/** A LAS file with one more record of its coordinate system: GeoTIFF keys by number, or well-known text. */
export function withSystem(file: Buffer, system: string | Record<number, number>, isExtended = false): Buffer {
  const keys = Object.entries(system).flatMap(([key, value]) => [Number(key), 0, 1, value]);
  const isText = typeof system === "string";
  const content = isText ? Buffer.from(`${system}\0`) : pack("Uint16", [1, 1, 0, keys.length / 4, ...keys]);
  const head = Buffer.alloc(isExtended ? 60 : 54);
  head.write("LASF_Projection", 2);
  head.set(pack("Uint16", [isText ? 2112 : 34735, content.length]), 18);
  const at = isExtended ? file.length : file.readUInt32LE(96);
  const longer = concat([file.subarray(0, at), head, content, file.subarray(at)]);
  if (isExtended) longer.set(concat([pack("BigInt64", [at]), pack("Uint32", [1])]), 235);
  else longer.set(pack("Uint32", [at + head.length + content.length, file.readUInt32LE(100) + 1]), 96);
  return longer;
}

export const projected = (unit = '"metre",1', meridian = -93) =>
  'PROJCS["Site",GEOGCS["Earth",DATUM["D",SPHEROID["S",6378137,298.257]],UNIT["degree",0.0174532925199433]],' +
  `PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",${meridian}],UNIT[${unit}]]`;

export const withHeightsIn = (unit: string, plane = projected()) =>
  `COMPD_CS["Site and heights",${plane},VERT_CS["Heights",VERT_DATUM["V",2005],UNIT[${unit}]]]`;
