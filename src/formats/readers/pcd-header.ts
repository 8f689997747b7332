import { InputError } from "../../errors.ts";
import type { Vector3 } from "../../vector.ts";
import { grouped, quoted } from "../../wording.ts";
import type { Cursor } from "../common/cursor.ts";
import { LIMITS } from "../common/limits.ts";
import { SCALAR_BYTES, type Scalar } from "../common/records.ts";
import { isCount } from "../text/body.ts";

export interface PcdField {
  name: string;
  /** Undefined for a type that cannot be read, which does no harm in a field that is not used. */
  type: Scalar | undefined;
  /** How many values it has, and their size in all. */
  count: number;
  bytes: number;
}

const ENCODINGS = ["ascii", "binary", "binary_compressed"] as const;

export interface PcdHeader {
  fields: PcdField[];
  points: number;
  encoding: (typeof ENCODINGS)[number];
  /** Only where the file shows that it knows it: most writers put the default viewpoint on any cloud. */
  scanner?: Vector3;
}

const TYPE_PREFIXES: Record<string, string> = { F: "float", I: "int", U: "uint" };
const DEFAULT_VIEWPOINT = [0, 0, 0, 1, 0, 0, 0];

/** Leaves the cursor at the first byte of the body. Early versions lack most of the lines. */
export async function readPcdHeader(cursor: Cursor): Promise<PcdHeader> {
  const lines = new Map<string, string[]>();
  while (!lines.has("DATA")) {
    const line = cursor.line < LIMITS.headerLines ? await cursor.nextLine() : undefined;
    if (line === undefined) throw new InputError("it is no PCD file, or is cut short: its header has no DATA line.");
    const [keyword, ...words] = line.trim().split(/\s+/);
    lines.set(keyword.toUpperCase(), words);
  }
  const encoding = ENCODINGS.find((name) => name === lines.get("DATA")?.[0]?.toLowerCase());
  if (!encoding) throw cursor.lineError(`should name one of the encodings ${ENCODINGS.join(", ")}`);
  const counts = (keyword: string): number[] => {
    const numbers = lines.get(keyword)?.map(Number) ?? [];
    if (numbers.every(isCount)) return numbers;
    throw new InputError(
      `its ${keyword} line should hold whole numbers, not ${quoted(lines.get(keyword)?.join(" ") ?? "")}.`,
    );
  };

  const names = lines.get("FIELDS") ?? lines.get("COLUMNS") ?? [];
  const uneven = ["SIZE", "TYPE", "COUNT"].find((keyword) => (lines.get(keyword) ?? names).length !== names.length);
  if (uneven) throw new InputError(`its ${uneven} line does not have an entry for each of its ${names.length} fields.`);
  const [sizes, valueCounts] = [counts("SIZE"), counts("COUNT")];
  const fields = names.map((name, index) => {
    const [size, count] = [sizes[index] ?? 4, valueCounts[index] ?? 1];
    const type = `${TYPE_PREFIXES[lines.get("TYPE")?.[index].toUpperCase() ?? "F"]}${8 * size}`;
    return { name, type: type in SCALAR_BYTES ? (type as Scalar) : undefined, count, bytes: size * count };
  });
  if (fields.reduce((sum, { count }) => sum + count, 0) > LIMITS.fields) {
    throw new InputError(`its points have more than ${grouped(LIMITS.fields)} values each.`);
  }

  const [[width], [height = 1]] = [counts("WIDTH"), counts("HEIGHT")];
  const [points = width * height] = counts("POINTS");
  if (!isCount(points)) throw new InputError("its header has neither POINTS nor WIDTH.");
  const viewpoint = lines.get("VIEWPOINT")?.map(Number) ?? DEFAULT_VIEWPOINT;
  const isOrganised = width > 1 && height > 1;
  const isMoved = viewpoint.some((value, index) => value !== DEFAULT_VIEWPOINT[index]);
  const isKnown = (isOrganised || isMoved) && viewpoint.length === 7 && viewpoint.every(Number.isFinite);
  const hasRotation = viewpoint.slice(3).some((value) => value !== 0);
  const scanner: Vector3 = [viewpoint[0], viewpoint[1], viewpoint[2]];
  return {
    fields: fields.filter(({ count }) => count > 0),
    points,
    encoding,
    scanner: isKnown && hasRotation ? scanner : undefined,
  };
}
