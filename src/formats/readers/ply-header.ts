import { InputError } from "../../errors.ts";
import { grouped, quoted } from "../../wording.ts";
import type { Cursor } from "../common/cursor.ts";
import { LIMITS } from "../common/limits.ts";
import { SCALAR_BYTES, type Scalar } from "../common/records.ts";

interface PlyProperty {
  name: string;
  type: Scalar;
  /** The type of the length, if the property is a list. */
  lengthType?: Scalar;
}

export interface PlyElement {
  name: string;
  count: number;
  properties: PlyProperty[];
}

const ENCODINGS = ["ascii", "binary_little_endian", "binary_big_endian"] as const;

export interface PlyHeader {
  encoding: (typeof ENCODINGS)[number];
  elements: PlyElement[];
}

const TYPE_NAMES = new Map<string, Scalar>([
  ["char", "int8"],
  ["uchar", "uint8"],
  ["bool", "uint8"],
  ["byte", "uint8"],
  ["short", "int16"],
  ["ushort", "uint16"],
  ["int", "int32"],
  ["uint", "uint32"],
  ["float", "float32"],
  ["double", "float64"],
  ...(Object.keys(SCALAR_BYTES) as Scalar[]).map((type) => [type, type] as const),
]);

/** Leaves the cursor at the first byte of the body. */
export async function readPlyHeader(cursor: Cursor): Promise<PlyHeader> {
  const elements: PlyElement[] = [];
  let encoding: PlyHeader["encoding"] | undefined;
  let endsInCarriageReturn = false;
  const typeOf = (name = ""): Scalar => {
    const type = TYPE_NAMES.get(name.toLowerCase());
    if (!type) throw cursor.lineError(`names the type ${quoted(name)}, which PLY does not have`);
    return type;
  };

  while (cursor.line < LIMITS.headerLines) {
    const line = await cursor.nextLine();
    if (line === undefined) throw new InputError("the file is cut short: its PLY header has no end_header line.");
    const [first, ...words] = line.trim().split(/\s+/);
    const keyword = first.toLowerCase();
    if (keyword === "end_header") {
      if (!encoding) throw new InputError("its PLY header has no format line.");
      // Where lines end in a lone CR, an LF after the last one is data.
      if (endsInCarriageReturn && cursor.bytes[cursor.at - 2] === 13 && cursor.bytes[cursor.at - 1] === 10) cursor.at--;
      return { encoding, elements };
    }
    endsInCarriageReturn = cursor.bytes[cursor.at - 1] === 13;
    if (keyword === "format") {
      encoding = ENCODINGS.find((name) => name === words[0]?.toLowerCase());
      if (!encoding) throw cursor.lineError(`names the encoding ${quoted(words[0] ?? "")}, which PLY does not have`);
    } else if (keyword === "element") {
      if (!/^\d{1,15}$/.test(words[1] ?? "")) throw cursor.lineError(`should give a name and a count: ${quoted(line)}`);
      elements.push({ name: words[0].toLowerCase(), count: Number(words[1]), properties: [] });
    } else if (keyword === "property") {
      const properties = elements.at(-1)?.properties;
      if (!properties) throw cursor.lineError("declares a property before any element");
      properties.push(
        words[0]?.toLowerCase() === "list"
          ? { name: words.slice(3).join(" "), type: typeOf(words[2]), lengthType: typeOf(words[1]) }
          : { name: words.slice(1).join(" "), type: typeOf(words[0]) },
      );
    }
    // Any other line is a comment: some writers leave the keyword out.
  }
  throw new InputError(`its PLY header has no end_header line in its first ${grouped(LIMITS.headerLines)} lines.`);
}
