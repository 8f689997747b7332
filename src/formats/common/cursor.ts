import { InputError } from "../../errors.ts";
import { grouped } from "../../wording.ts";
import { decodeText } from "./encoding.ts";
import { LIMITS } from "./limits.ts";
import { type ByteSource, viewOf } from "./source.ts";

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const LARGEST_WINDOW = 2 ** 20;

/** Receives one line without its ending, as a range of `bytes`. Returning true stops the walk after that line. */
type LineVisitor = (bytes: Uint8Array, start: number, end: number) => boolean | undefined;

/** Walks forward through a source, as bytes or as lines, holding one window of it at a time in the same memory. */
export class Cursor {
  bytes: Uint8Array = new Uint8Array(0);
  view: DataView = viewOf(this.bytes);
  /** The index in `bytes` of the next unread byte. It may be moved past the window. */
  at = 0;
  /** The number of the line that was read last. */
  line = 0;
  private windowStart: number;
  private spare = new Uint8Array(0);
  /** Starts small, so that a look at a header reads little. */
  private windowSize = 2 ** 13;

  constructor(
    readonly source: ByteSource,
    offset = 0,
  ) {
    this.windowStart = offset;
  }

  get offset(): number {
    return this.windowStart + this.at;
  }

  /** Bytes left in the source. */
  get remaining(): number {
    return this.source.size - this.offset;
  }

  /** Bytes left in the window. */
  get available(): number {
    return this.bytes.length - this.at;
  }

  /** A second cursor at the same place. */
  fork(): Cursor {
    return Object.assign(new Cursor(this.source, this.offset), { line: this.line });
  }

  /** Brings the next `length` bytes into the window, or refuses the file for ending inside `what`. */
  async need(length: number, what: string): Promise<void> {
    if (this.available < length && length <= this.remaining) await this.slide(length);
    if (this.available < length) {
      throw new InputError(`the file is cut short: it ends at byte ${grouped(this.source.size)}, inside ${what}.`);
    }
  }

  /** Visits each line, whether it ends in LF, CR or both. Tells whether the visitor stopped the walk. */
  async eachLine(visit: LineVisitor): Promise<boolean> {
    while (this.remaining > 0) {
      if (this.visitWindow(visit)) return true;
      if (this.available > LIMITS.lineBytes) {
        throw new InputError(`line ${grouped(this.line + 1)} is longer than ${grouped(LIMITS.lineBytes)} bytes.`);
      }
      if (this.remaining > 0) await this.slide(2 * this.available);
    }
    return false;
  }

  async nextLine(): Promise<string | undefined> {
    let text: string | undefined;
    await this.eachLine((bytes, start, end) => {
      text = decodeText(bytes.subarray(start, end));
      return true;
    });
    return text;
  }

  /** An error about the line that was read last. */
  lineError(fault: string): InputError {
    return new InputError(`line ${grouped(this.line)} ${fault}.`);
  }

  private visitWindow(visit: LineVisitor): boolean {
    const { bytes, view } = this;
    const length = bytes.length;
    const isLast = this.windowStart + length >= this.source.size;
    while (this.at < length) {
      const start = this.at;
      let end = start;
      // Four bytes a step, until one of them is below 14.
      for (; end + 4 <= length; end += 4) {
        const word = view.getInt32(end, true);
        if (((word - 0x0e0e0e0e) & ~word & 0x80808080) !== 0) break;
      }
      for (; end < length; end++) {
        const byte = bytes[end];
        if (byte <= CARRIAGE_RETURN && (byte === LINE_FEED || byte === CARRIAGE_RETURN)) break;
      }
      // The window's last byte could be the first half of a CR LF.
      if (end + 1 >= length && !isLast) return false;
      const isPair = end + 1 < length && bytes[end] === CARRIAGE_RETURN && bytes[end + 1] === LINE_FEED;
      this.at = Math.min(length, end + (isPair ? 2 : 1));
      this.line++;
      if (visit(bytes, start, end)) return true;
    }
    return false;
  }

  private async slide(atLeast: number): Promise<void> {
    const length = Math.min(Math.max(atLeast, this.windowSize), this.remaining);
    this.windowStart = this.offset;
    if (this.spare.length < length) this.spare = new Uint8Array(length);
    this.bytes = await this.source.read(this.windowStart, length, this.spare);
    if (this.bytes.length < length) throw new InputError("the file shrank while it was being read.");
    this.view = viewOf(this.bytes);
    this.at = 0;
    this.windowSize = Math.min(16 * this.windowSize, LARGEST_WINDOW);
  }
}
