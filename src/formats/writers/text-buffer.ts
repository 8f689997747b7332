import { POWERS_OF_TEN } from "../text/number.ts";

export const CHUNK_BYTES = 2 ** 20;
/** No row of any format comes near this. */
const ROW_BYTES = 1024;
const BILLION = 1e9;
const [MINUS, POINT] = [45, 46];
/** The four digits of each number, the first in the highest byte. */
const DIGITS = new Int32Array(10_000).map(
  (_, value) =>
    0x30303030 + ((value / 1000) << 24) + (((value / 100) % 10) << 16) + (((value / 10) % 10) << 8) + (value % 10),
);

/** Writes ASCII and numbers straight into bytes, several times faster than joining strings. */
export class TextBuffer {
  readonly bytes = new Uint8Array(CHUNK_BYTES + ROW_BYTES);
  protected readonly view = new DataView(this.bytes.buffer);
  length = 0;

  text(text: string): this {
    for (let index = 0; index < text.length; index++) this.bytes[this.length++] = text.charCodeAt(index);
    return this;
  }

  /** A whole number from 0 to 2³¹ - 1, padded with zeros to at least `width` digits. */
  integer(value: number, width = 1): this {
    const whole = value | 0;
    if (whole < 10_000 && width <= 4) return this.group(whole, width);
    const high = (whole / 10_000) | 0;
    if (high < 10_000 && width <= 8) this.group(high, width - 4);
    else this.integer(high, width - 4);
    this.view.setInt32(this.length, DIGITS[whole - 10_000 * high]);
    this.length += 4;
    return this;
  }

  /** Up to four digits. */
  private group(value: number, width: number): this {
    const digits = Math.max(width, value < 100 ? (value < 10 ? 1 : 2) : value < 1000 ? 3 : 4);
    this.view.setInt32(this.length, DIGITS[value] << (32 - 8 * digits));
    this.length += digits;
    return this;
  }

  /** Rounded to `decimals` places, without trailing zeros. */
  fixed(value: number, decimals: number): this {
    const size = Math.abs(value);
    if (!(size < BILLION) || decimals > 18) return this.text(String(value));
    const scale = POWERS_OF_TEN[decimals];
    let whole = Math.floor(size);
    let fraction = Math.round((size - whole) * scale);
    if (fraction >= scale) {
      whole++;
      fraction = 0;
    }
    if (value < 0 && whole + fraction > 0) this.bytes[this.length++] = MINUS;
    this.integer(whole);
    if (fraction === 0) return this;
    this.bytes[this.length++] = POINT;
    if (decimals > 9) this.integer(Math.floor(fraction / BILLION), decimals - 9).integer(fraction % BILLION, 9);
    else this.integer(fraction, decimals);
    while (this.bytes[this.length - 1] === 48) this.length--;
    return this;
  }

  /** The three values of item `index`, parted by spaces. */
  triple(values: Float64Array | Float32Array | Uint8Array, index: number, decimals: number): this {
    this.fixed(values[3 * index], decimals).text(" ");
    this.fixed(values[3 * index + 1], decimals).text(" ");
    return this.fixed(values[3 * index + 2], decimals);
  }
}

/** The text of `count` rows, in chunks. */
export function* textRows(count: number, write: (out: TextBuffer, row: number) => void): Generator<Uint8Array> {
  const out = new TextBuffer();
  for (let row = 0; row < count; ) {
    for (out.length = 0; row < count && out.length < CHUNK_BYTES; row++) write(out, row);
    yield out.bytes.slice(0, out.length);
  }
}

export function textChunk(lines: string[]): Uint8Array {
  return new TextEncoder().encode(`${lines.join("\n")}\n`);
}
