import { type ByteSource, viewOf } from "./source.ts";

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** UTF-8 where the bytes are valid as such, and otherwise Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    return latin1(bytes);
  }
}

export function latin1(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4096) text += String.fromCharCode(...bytes.subarray(at, at + 4096));
  return text;
}

interface Encoding {
  mark: number[];
  /** Bytes in a code unit. */
  width: 1 | 2 | 4;
  littleEndian: boolean;
}

const MARKED: Encoding[] = [
  { mark: [0xef, 0xbb, 0xbf], width: 1, littleEndian: true },
  { mark: [0xff, 0xfe, 0, 0], width: 4, littleEndian: true },
  { mark: [0, 0, 0xfe, 0xff], width: 4, littleEndian: false },
  { mark: [0xff, 0xfe], width: 2, littleEndian: true },
  { mark: [0xfe, 0xff], width: 2, littleEndian: false },
];

/**
 * Shows a text without its byte-order mark, and UTF-16 or UTF-32 as a byte a character, so that every parser works on
 * bytes. Numbers and keywords are ASCII, so nothing that is read gets lost. `head` is the start of the source.
 */
export function asSingleBytes(source: ByteSource, head: Uint8Array): ByteSource {
  const encoding = MARKED.find(({ mark }) => mark.every((byte, index) => head[index] === byte)) ?? unmarked(head);
  if (!encoding) return source;
  const { mark, width, littleEndian } = encoding;
  return {
    name: source.name,
    size: Math.floor((source.size - mark.length) / width),
    async read(offset, length) {
      const bytes = await source.read(mark.length + offset * width, length * width);
      if (width === 1) return bytes;
      const view = viewOf(bytes);
      const narrowed = new Uint8Array(Math.floor(bytes.length / width));
      for (let index = 0; index < narrowed.length; index++) {
        const unit = width === 2 ? view.getUint16(2 * index, littleEndian) : view.getUint32(4 * index, littleEndian);
        narrowed[index] = unit < 256 ? unit : (LOOK_ALIKES[unit] ?? "?").charCodeAt(0);
      }
      return narrowed;
    },
  };
}

const LOOK_ALIKES: Record<number, string> = { 8722: "-", 8239: "\u00a0", 8201: "\u00a0", 8217: "'", 65279: " " };

/** UTF-16 with no mark shows itself by a zero in nearly every other byte. */
function unmarked(head: Uint8Array): Encoding | undefined {
  if (head[0] !== 0 && head[1] !== 0) return undefined;
  const zeros = [0, 0];
  for (let index = 0; index < head.length; index++) if (head[index] === 0) zeros[index % 2]++;
  const [fewer, more] = [Math.min(...zeros), Math.max(...zeros)];
  if (more < 0.35 * head.length || fewer > 0.01 * head.length) return undefined;
  return { mark: [], width: 2, littleEndian: zeros[1] > zeros[0] };
}
