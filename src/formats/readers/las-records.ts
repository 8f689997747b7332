import type { CoordinateSystem } from "../../cloud/system.ts";
import { Cursor } from "../common/cursor.ts";
import { decodeText, latin1 } from "../common/encoding.ts";
import { LIMITS } from "../common/limits.ts";
import type { ByteSource } from "../common/source.ts";
import { systemFromGeoKeys } from "../systems/geotiff.ts";
import { systemFromWkt } from "../systems/wkt.ts";
import type { LasHeader } from "./las-header.ts";

/** Where the content of a variable length record lies. */
export interface LasRecord {
  owner: string;
  number: number;
  start: number;
  length: number;
}

const [WKT_RECORD, GEO_KEYS_RECORD] = [2112, 34735];

/** The records before the points, and then the extended ones after them. Each list ends where it stops making sense. */
export async function listRecords(source: ByteSource, header: LasHeader): Promise<LasRecord[]> {
  const records: LasRecord[] = [];
  const walk = async (start: number, end: number, count: number, isExtended: boolean): Promise<void> => {
    const cursor = new Cursor(source, start);
    const headBytes = isExtended ? 60 : 54;
    for (let left = Math.min(count, LIMITS.headerLines); left > 0 && cursor.offset + headBytes <= end; left--) {
      await cursor.need(headBytes, "a variable length record");
      const { bytes, view, at } = cursor;
      const length = isExtended ? Number(view.getBigUint64(at + 20, true)) : view.getUint16(at + 20, true);
      const [owner] = latin1(bytes.subarray(at + 2, at + 18)).split("\0");
      records.push({ owner, number: view.getUint16(at + 18, true), start: cursor.offset + headBytes, length });
      cursor.at += headBytes + length;
    }
  };
  await walk(header.headerBytes, header.dataStart, header.variableRecords, false);
  await walk(header.extendedStart, source.size, header.extendedRecords, true);
  return records;
}

/** The system that the well-known text defines, with whatever only the GeoTIFF keys say; or else that of the keys. */
export async function readSystem(
  source: ByteSource,
  records: LasRecord[],
): Promise<{ system?: CoordinateSystem; warnings: string[] }> {
  const contentOf = async (wanted: number): Promise<Uint8Array> => {
    // A later record supersedes an earlier one.
    const record = records.findLast(({ owner, number }) => number === wanted && /^(?:LASF_Proj|liblas)/.test(owner));
    return record ? source.read(record.start, Math.min(record.length, LIMITS.wktBytes + 1)) : new Uint8Array(0);
  };
  const [text] = decodeText(await contentOf(WKT_RECORD)).split("\0");
  const defined = systemFromWkt(text);
  const keyed = systemFromGeoKeys(await contentOf(GEO_KEYS_RECORD));
  if (defined) {
    const heightUnit = defined.heightUnit ?? keyed?.heightUnit;
    return { system: { ...defined, ...(heightUnit && { heightUnit }) }, warnings: [] };
  }
  const isDamaged = !keyed && /[a-z]/i.test(text);
  return { system: keyed, warnings: isDamaged ? ["Its coordinate system could not be read, and was left out."] : [] };
}
