export interface LengthUnit {
  /** As the EPSG registry spells it, such as "metre", "foot" or "US survey foot". */
  name: string;
  metres: number;
}

/** What a file says of its coordinates. Whatever it leaves unsaid is absent. */
export interface CoordinateSystem {
  name?: string;
  epsg?: number;
  /** The definition as well-known text, which is what a .prj file holds. */
  wkt?: string;
  /** Whether x and y are longitude and latitude. They have no `unit` then. */
  isGeographic?: boolean;
  /** Of x and y. */
  unit?: LengthUnit;
  /** Of the heights as the file holds them. */
  heightUnit?: LengthUnit;
  /** What the cloud's heights have been multiplied by, if they were brought into the unit of x and y. */
  heightScale?: number;
}

/** Such as "NAD83 / UTM zone 15N (EPSG:26915)". */
export function systemName({ name, epsg }: CoordinateSystem = {}): string | undefined {
  if (epsg === undefined) return name;
  return name === undefined ? `EPSG:${epsg}` : `${name} (EPSG:${epsg})`;
}

/** The unit of x and y, by name. */
export function unitName({ unit, isGeographic }: CoordinateSystem = {}): string | undefined {
  return isGeographic ? "degree" : unit?.name;
}

/** Whether nothing that both state is at odds. Programs name one system in many ways, so its numbers are compared. */
export function systemsAgree(a: CoordinateSystem, b: CoordinateSystem): boolean {
  const fits = <Value>(x?: Value, y?: Value): boolean => x === undefined || y === undefined || x === y;
  const parameters = ({ wkt }: CoordinateSystem): string | undefined =>
    wkt &&
    [...wkt.matchAll(/PARAMETER\["[^"]*",\s*([-+.\de]+)/gi)]
      .map(([, value]) => Number(value).toPrecision(7))
      .sort()
      .join();
  const isSameGrid = a.epsg && b.epsg ? a.epsg === b.epsg : fits(parameters(a), parameters(b));
  return isSameGrid && fits(unitName(a), unitName(b));
}
