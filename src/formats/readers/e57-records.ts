import { InputError } from "../../errors.ts";
import { counted, grouped, quoted } from "../../wording.ts";
import type { Values } from "../common/builder.ts";
import { Cursor } from "../common/cursor.ts";
import { viewOf } from "../common/source.ts";
import type { PagedSource } from "./e57-pages.ts";
import { attribute, type XmlNode } from "./e57-xml.ts";

const SECTION_HEADER_BYTES = 32;
const [INDEX_PACKET, DATA_PACKET, EMPTY_PACKET] = [0, 1, 2];

/** The fields of a record, in the order of their streams. */
export function leavesOf(node: XmlNode): XmlNode[] {
  return node.children.flatMap((field) =>
    /^(?:Structure|Vector)$/.test(field.attributes.type ?? "") ? leavesOf(field) : [field],
  );
}

/** The room that one value takes. An integer takes only what its range needs, so a constant takes none. */
export function bitsOf(field: XmlNode): number {
  if (field.attributes.type === "String") return 8;
  if (field.attributes.type === "Float") return field.attributes.precision === "single" ? 32 : 64;
  const { minimum, maximum } = rangeOf(field);
  return maximum === minimum ? 0 : (maximum - minimum).toString(2).length;
}

function rangeOf(field: XmlNode): { minimum: bigint; maximum: bigint } {
  const { minimum = `${-(2n ** 63n)}`, maximum = `${2n ** 63n - 1n}` } = field.attributes;
  const isWhole = [minimum, maximum].every((text) => /^\s*[+-]?\d{1,19}\s*$/.test(text));
  if (isWhole && BigInt(minimum) <= BigInt(maximum)) return { minimum: BigInt(minimum), maximum: BigInt(maximum) };
  throw new InputError(`its field ${quoted(field.name)} has no valid range.`);
}

/** Unpacks one field's values, as the packets bring its bytes, into one batch after another. */
export class FieldStream {
  /** The number of values so far in this batch, and how many it takes. */
  count = 0;
  private total = 0;
  private target: Values = new Uint8Array(0);
  private step = 1;
  private readonly bits: number;
  /** Bytes of which some bits are not yet used, and how many of the first one's are. */
  private carried: Uint8Array = new Uint8Array(0);
  private usedBits = 0;

  constructor(
    private readonly field: XmlNode,
    /** The number of values that the scan has yet to give. */
    private left: number,
  ) {
    if (!/^(?:Float|Integer|ScaledInteger)$/.test(field.attributes.type ?? "")) {
      throw new InputError(`its field ${quoted(field.name)} is not a number.`);
    }
    this.bits = bitsOf(field);
  }

  /** Sends the next `total` values to every `step`th place of an array. */
  open(target: Values, step: number, total: number): void {
    [this.target, this.step, this.total, this.count] = [target, step, total, 0];
    this.add(new Uint8Array(0));
  }

  add(fresh: Uint8Array): void {
    const { bits, target, step, field } = this;
    const length = this.carried.length + fresh.length;
    // The spare bytes let every value be read by whole words.
    const bytes = new Uint8Array(length + 16);
    bytes.set(this.carried);
    bytes.set(fresh, this.carried.length);
    const view = viewOf(bytes);
    const count = Math.min(
      this.total - this.count,
      bits === 0 ? this.total : Math.floor((8 * length - this.usedBits) / bits),
    );
    const end = (this.count + count) * step;
    let bit = this.usedBits;
    let to = this.count * step;
    if (field.attributes.type === "Float") {
      for (; to < end; to += step, bit += bits)
        target[to] = bits === 32 ? view.getFloat32(bit >> 3, true) : view.getFloat64(bit >> 3, true);
    } else {
      const { minimum } = rangeOf(field);
      const [least, scale, offset] = [Number(minimum), attribute(field, "scale", 1), attribute(field, "offset", 0)];
      const mask = 2 ** Math.min(bits, 32) - 1;
      for (; to < end; to += step, bit += bits) {
        const raw = bits <= 32 ? ((wordAt(view, bit) & mask) >>> 0) + least : longAt(view, bit, bits, minimum);
        target[to] = raw * scale + offset;
      }
    }
    this.count += count;
    this.left -= count;
    this.carried = bytes.subarray(this.left === 0 ? length : bit >> 3, length);
    this.usedBits = this.left === 0 ? 0 : bit & 7;
  }
}

/** The 32 bits from a given bit on, least significant first. */
function wordAt(view: DataView, bit: number): number {
  const shift = bit & 7;
  const low = view.getUint32(bit >> 3, true) >>> shift;
  return shift === 0 ? low : (low | (view.getUint8((bit >> 3) + 4) << (32 - shift))) >>> 0;
}

function longAt(view: DataView, bit: number, bits: number, minimum: bigint): number {
  return Number(BigInt.asUintN(bits, (BigInt(wordAt(view, bit + 32)) << 32n) | BigInt(wordAt(view, bit))) + minimum);
}

/**
 * Returns a function that feeds the packets of one scan to its streams until their batch is full. They are undefined
 * for the fields that are not wanted.
 */
export async function openPackets(
  source: PagedSource,
  fileOffset: number,
  streams: (FieldStream | undefined)[],
  total: number,
): Promise<(done: number, batch: number) => Promise<void>> {
  const start = source.logical(fileOffset);
  const section = new Cursor(source, start);
  await section.need(SECTION_HEADER_BYTES, "a scan's points");
  if (section.bytes[0] !== 1)
    throw new InputError(`it has no points at byte ${grouped(fileOffset)}, where its XML puts them.`);
  const end = Math.min(source.size, start + Number(section.view.getBigUint64(8, true)));
  const cursor = new Cursor(source, source.logical(Number(section.view.getBigUint64(16, true))));
  const damaged = (): InputError => new InputError(`a packet of the scan at byte ${grouped(fileOffset)} is damaged.`);

  return async (done, batch) => {
    const found = (): number => streams.reduce((least, stream) => Math.min(least, stream?.count ?? batch), batch);
    while (found() < batch) {
      if (cursor.offset + 4 > end) {
        throw new InputError(
          `the scan at byte ${grouped(fileOffset)} promises ${counted(total, "point")}, but holds ${grouped(done + found())}.`,
        );
      }
      await cursor.need(4, "a scan's points");
      const length = cursor.view.getUint16(cursor.at + 2, true) + 1;
      await cursor.need(length, "a scan's points");
      const packet = cursor.bytes.subarray(cursor.at, cursor.at + length);
      cursor.at += length;
      if (length >= 4 && (packet[0] === INDEX_PACKET || packet[0] === EMPTY_PACKET)) continue;
      const view = viewOf(packet);
      let at = 6 + 2 * streams.length;
      if (packet[0] !== DATA_PACKET || at > length || view.getUint16(4, true) !== streams.length) throw damaged();
      streams.forEach((stream, index) => {
        const next = at + view.getUint16(6 + 2 * index, true);
        if (next > length) throw damaged();
        stream?.add(packet.subarray(at, next));
        at = next;
      });
    }
  };
}
