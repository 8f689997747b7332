// The EPSG registry is far too large to carry, but the UTM zones, in which most scans lie, follow from their codes.
import type { CoordinateSystem } from "../../cloud/system.ts";
import { systemFromWkt } from "./wkt.ts";

const GRS_80 = '"GRS 1980",6378137,298.257222101';
const WGS_84 = '"WGS 84",6378137,298.257223563';

/** A zone's code less its number; the first and last zone; the hemisphere; the geographic system, and its datum. */
const FAMILIES: [number, number, number, "N" | "S", string, string][] = [
  [32600, 1, 60, "N", "WGS 84", "WGS_1984"],
  [32700, 1, 60, "S", "WGS 84", "WGS_1984"],
  [26900, 1, 23, "N", "NAD83", "North_American_Datum_1983"],
  [6329, 1, 19, "N", "NAD83(2011)", "NAD83_National_Spatial_Reference_System_2011"],
  [25800, 28, 37, "N", "ETRS89", "European_Terrestrial_Reference_System_1989"],
  [28300, 48, 58, "S", "GDA94", "Geocentric_Datum_of_Australia_1994"],
  [7800, 46, 59, "S", "GDA2020", "Geocentric_Datum_of_Australia_2020"],
];

/** All that is known of the system with this code, which may be the code alone. */
export function systemByCode(epsg: number): CoordinateSystem {
  const family = FAMILIES.find(([base, first, last]) => epsg >= base + first && epsg <= base + last);
  if (!family) return { epsg };
  const [base, , , hemisphere, geographic, datum] = family;
  const zone = epsg - base;
  const grid = geographic.startsWith("GDA") ? `MGA zone ${zone}` : `UTM zone ${zone}${hemisphere}`;
  const parameters = Object.entries({
    latitude_of_origin: 0,
    central_meridian: 6 * zone - 183,
    scale_factor: 0.9996,
    false_easting: 500_000,
    false_northing: hemisphere === "S" ? 10_000_000 : 0,
  });
  const parts = [
    `"${geographic} / ${grid}"`,
    `GEOGCS["${geographic}",DATUM["${datum}",SPHEROID[${geographic === "WGS 84" ? WGS_84 : GRS_80}]]`,
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]',
    'PROJECTION["Transverse_Mercator"]',
    ...parameters.map(([name, value]) => `PARAMETER["${name}",${value}]`),
    'UNIT["metre",1]',
    `AUTHORITY["EPSG","${epsg}"]`,
  ];
  return { ...systemFromWkt(`PROJCS[${parts.join()}]`), epsg };
}
