import { type CoordinateSystem, systemName } from "../../cloud/system.ts";

/** The name of the file in which GIS programs look for a grid's coordinate system. */
export function projectionName(gridName: string): string {
  return `${gridName.replace(/\.[^./\\]*$/, "")}.prj`;
}

/** What goes into that file. Where the system is known only by its code there is nothing, and a note says so. */
export function encodeProjection(system: CoordinateSystem = {}): { chunks?: Uint8Array[]; notes: string[] } {
  if (system.wkt !== undefined) return { chunks: [new TextEncoder().encode(`${system.wkt}\n`)], notes: [] };
  if (system.epsg === undefined) return { notes: [] };
  return { notes: [`The scan names ${systemName(system)} but does not define it, so the grid has no .prj file.`] };
}
