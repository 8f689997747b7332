// Well-known text: OGC 01-009 with ESRI's dialect of it, and ISO 19162. wkt-parser's own summary of a system leaves
// out the heights, so only its syntax tree is used.
import parse, { type WktNode } from "wkt-parser/parser.js";
import type { CoordinateSystem, LengthUnit } from "../../cloud/system.ts";
import { LIMITS } from "../common/limits.ts";
import { unitByDefinition } from "./units.ts";

const COMPOUND = /^(?:COMPD_CS|COMPOUNDCRS)$/i;
const HORIZONTAL = /^(?:(?:PROJ|GEOG|GEOC|LOCAL_)CS|(?:PROJ(?:ECTED)?|GEO(?:G|GRAPHIC|D|DETIC)|ENG(?:INEERING)?)CRS)$/i;
const VERTICAL = /^VERT(?:_?CS|(?:ICAL)?CRS)$/i;
const DEEPEST = 8;

/** Gives nothing for a text that defines no coordinate system. */
export function systemFromWkt(text: string): CoordinateSystem | undefined {
  const wkt = text.trim();
  let root: WktNode;
  try {
    // ESRI lists the vertical system after the horizontal one, with nothing around the two.
    root = wkt.length > LIMITS.wktBytes ? [""] : parse(`ALL[${wkt}]`);
  } catch {
    return undefined;
  }
  const [horizontal, vertical] = [search(root, HORIZONTAL), search(root, VERTICAL)];
  if (!horizontal && !vertical) return undefined;
  const system: CoordinateSystem = { wkt };
  const name = printable((search(root, COMPOUND) ?? horizontal ?? vertical)?.[1]);
  if (!/^(?:unnamed|unknown|)$/i.test(name)) system.name = name;
  const [, authority, code] = children(horizontal, /^(?:AUTHORITY|ID)$/i)[0] ?? [];
  if (/^EPSG$/i.test(`${authority}`) && /^\d{4,6}$/.test(`${code}`)) system.epsg = Number(code);

  const isEllipsoidal = /^ellipsoidal$/i.test(`${children(horizontal, /^CS$/i)[0]?.[1]}`);
  if (isEllipsoidal || /^GEOG/i.test(horizontal?.[0] ?? "")) system.isGeographic = true;
  const unit = system.isGeographic ? undefined : unitOf(horizontal, 0);
  const heightUnit = vertical ? unitOf(vertical, 0) : ownUnit(children(horizontal, /^AXIS$/i)[2]);
  return { ...system, ...(unit && { unit }), ...(heightUnit && { heightUnit }) };
}

function children(node: WktNode | undefined, keyword: RegExp): WktNode[] {
  return node?.filter((part): part is WktNode => Array.isArray(part) && keyword.test(part[0])) ?? [];
}

/** The outermost node of a kind. The target of a bound system is not the file's own. */
function search(root: WktNode, keyword: RegExp): WktNode | undefined {
  let level = [root];
  for (let depth = 0; depth < DEEPEST; depth++) {
    level = level.flatMap((node) => children(node, /^(?!TARGETCRS$)/i));
    const found = level.find(([word]) => keyword.test(word));
    if (found) return found;
  }
  return undefined;
}

/** A system gives one unit for all its axes, or each axis gives its own. */
function unitOf(system: WktNode | undefined, axis: number): LengthUnit | undefined {
  return ownUnit(children(system, /^AXIS$/i)[axis]) ?? ownUnit(system);
}

function ownUnit(node: WktNode | undefined): LengthUnit | undefined {
  const [unit] = children(node, /^(?:LENGTH)?UNIT$/i);
  return unit && unitByDefinition(printable(unit[1]), Number(unit[2]));
}

/** Names end up on a terminal. */
function printable(name: unknown): string {
  return typeof name === "string" ? name.slice(0, 200).replace(/[\p{Cc}\p{Cf}]/gu, "?") : "";
}
