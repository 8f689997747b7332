import type { Cloud } from "../../cloud/cloud.ts";
import type { Vector3 } from "../../vector.ts";
import { counted, grouped } from "../../wording.ts";
import { CloudBuilder, type Reading } from "../common/builder.ts";
import { Cursor } from "../common/cursor.ts";
import type { Layout } from "../common/layout.ts";
import { LIMITS } from "../common/limits.ts";
import { type Outlet, ScanList } from "../common/outlet.ts";
import { applyPose, isIdentity, type Pose } from "../common/pose.ts";
import type { ByteSource } from "../common/source.ts";
import { eachNumberRow, fieldsFor, isCount, nextNumbers } from "../text/body.ts";
import type { Fields } from "../text/fields.ts";

/** Reads Leica's PTX: scan after scan, each a grid's size, a pose, and a row for every cell of the grid. */
export async function readPtx(source: ByteSource, outlet?: Outlet): Promise<Reading> {
  const cursor = new Cursor(source);
  const fields = await fieldsFor(cursor);
  const scans = new ScanList(outlet);
  let invalid = 0;
  while ((await nextNumbers(cursor.fork(), fields)).length > 0) {
    const { cells, scanner, pose } = await readScanHeader(cursor, fields);
    const width = Math.max(3, (await nextNumbers(cursor.fork(), fields)).length);
    const builder = new CloudBuilder(layoutFor(width));
    const finish = (): Cloud => {
      const cloud = builder.finish();
      applyPose(cloud, pose);
      // Where the matrix does nothing, the points are registered already and only the header has the scanner's place.
      const position = isIdentity(pose) ? scanner : pose.origin;
      return { ...cloud, scans: [{ start: 0, count: builder.count, position }] };
    };
    builder.drainInto(scans.outlet, finish, scans.length);
    await eachNumberRow(cursor, fields, { count: cells, width }, (values) => {
      // A ray that came back from nothing is written as the scanner's own place.
      if (values[0] === 0 && values[1] === 0 && values[2] === 0) invalid++;
      else builder.add(values);
    });
    scans.add(finish());
  }
  return { cloud: scans.merged(), invalid };
}

async function readScanHeader(
  cursor: Cursor,
  fields: Fields,
): Promise<{ cells: number; scanner: Vector3; pose: Pose }> {
  const line = async (count: number, what: string): Promise<Vector3> => {
    const numbers = await nextNumbers(cursor, fields);
    if (numbers.length === count && numbers.every(count === 1 ? isCount : Number.isFinite)) {
      return [numbers[0], numbers[1], numbers[2]];
    }
    if (numbers.length === 0) throw cursor.lineError(`is the last, so the file is cut short before ${what}`);
    throw cursor.lineError(`should be ${what}: ${counted(count, count === 1 ? "whole number" : "number")}`);
  };
  const [columns] = await line(1, "a PTX scan's count of columns");
  const [rows] = await line(1, "a PTX scan's count of rows");
  if (columns * rows > LIMITS.gridCells)
    throw cursor.lineError(`makes a grid of more than ${grouped(LIMITS.gridCells)} cells`);
  const scanner = await line(3, "the scanner's position");
  for (let axis = 0; axis < 3; axis++) await line(3, "an axis of the scanner");
  const matrixRow = (): Promise<Vector3> => line(4, "a row of the scan's matrix");
  const axes: Pose["axes"] = [await matrixRow(), await matrixRow(), await matrixRow()];
  if (axes.some((axis) => axis.every((value) => value === 0)))
    throw cursor.lineError("ends a matrix that would flatten the scan");
  return { cells: columns * rows, scanner, pose: { axes, origin: await matrixRow() } };
}

/** A row is x y z, then an intensity, a colour and a normal as far as it goes. Six values leave out the intensity. */
function layoutFor(width: number): Layout {
  return {
    position: [0, 1, 2],
    color: width >= 7 ? [4, 5, 6] : width === 6 ? [3, 4, 5] : undefined,
    normal: width >= 10 ? [7, 8, 9] : undefined,
  };
}
