import type { CoordinateSystem } from "../../cloud/system.ts";
import { viewOf } from "../common/source.ts";
import { systemByCode } from "./epsg.ts";
import { unitByCode } from "./units.ts";

/** From GeoTIFF 1.0, section 6.2. */
const KEYS = { model: 1024, geographic: 2048, projected: 3072, unit: 3076, vertical: 4096, heightUnit: 4099 };
const GEOGRAPHIC_MODEL = 2;
const USER_DEFINED = 32767;

/** The codes of common systems of heights, and of their units. */
const HEIGHT_UNITS: Partial<Record<number, number>> = { 5702: 9003, 6360: 9003, 8228: 9002 };

/** Reads a directory of keys: four words of header, and then four for each key, the last of which is its value. */
export function systemFromGeoKeys(directory: Uint8Array): CoordinateSystem | undefined {
  const view = viewOf(directory);
  const values = new Map<number, number>();
  for (let at = 8; at + 8 <= directory.length; at += 8) {
    const [key, location, value] = [0, 2, 6].map((offset) => view.getUint16(at + offset, true));
    if (location === 0 && value > 0 && value < USER_DEFINED) values.set(key, value);
  }
  const isGeographic = values.get(KEYS.model) === GEOGRAPHIC_MODEL;
  const epsg = values.get(isGeographic ? KEYS.geographic : KEYS.projected);
  let system = epsg === undefined ? {} : systemByCode(epsg);
  const unit = isGeographic ? undefined : unitByCode(values.get(KEYS.unit));
  // A unit of its own overrides the one that comes with the code, whose definition then no longer holds.
  if (unit && unit.name !== system.unit?.name) system = { ...(epsg && { epsg }), unit };
  const heightUnit = unitByCode(values.get(KEYS.heightUnit) ?? HEIGHT_UNITS[values.get(KEYS.vertical) ?? 0]);
  system = { ...system, ...(isGeographic && { isGeographic }), ...(heightUnit && { heightUnit }) };
  return Object.keys(system).length > 0 ? system : undefined;
}
