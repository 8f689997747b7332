import { existsSync } from "node:fs";
import type { CoordinateSystem } from "../../src/cloud/system.ts";
import { encodeProjection, projectionName } from "../../src/formats/systems/projection.ts";
import { checkWritable, writeFileAtomically } from "./write.ts";

/** Puts a .prj file beside a grid that has been written, if its system is defined. Returns notes. */
export async function writeProjection(grid: string, system: CoordinateSystem | undefined): Promise<string[]> {
  const path = projectionName(grid);
  const { chunks, notes } = encodeProjection(system);
  const isTaken = existsSync(path);
  if (!chunks) return isTaken ? [...notes, `${path} was there already, and may not be this grid's system.`] : notes;
  if (isTaken && existsSync(path.replace(/prj$/, "shp"))) {
    return [`${path} belongs to a shapefile, so the grid's coordinate system was not written to it.`];
  }
  await checkWritable(path);
  await writeFileAtomically(path, chunks);
  return [`The coordinate system is in ${path}.`];
}
