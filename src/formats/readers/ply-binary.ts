import { InputError } from "../../errors.ts";
import { counted, grouped, quoted } from "../../wording.ts";
import type { CloudBuilder } from "../common/builder.ts";
import type { Cursor } from "../common/cursor.ts";
import { addRecords, checkRoom, checkSurplus, eachBatch, readScalar, SCALAR_BYTES } from "../common/records.ts";
import type { PlyFaces } from "./ply-faces.ts";
import type { PlyElement, PlyHeader } from "./ply-header.ts";

/** Reads the vertices and faces and walks every other element, since only the file's end can confirm the header's counts. */
export async function readBinaryBody(
  cursor: Cursor,
  header: PlyHeader,
  vertices: PlyElement,
  builder: CloudBuilder,
  faces: PlyFaces,
): Promise<string[]> {
  const littleEndian = header.encoding === "binary_little_endian";
  const hasWindowsLineEnds = cursor.bytes[cursor.at - 2] === 13;
  for (const element of header.elements) {
    const isVertices = element === vertices;
    const stride = leastBytes(element);
    if (isVertices) checkRoom(cursor, element.count, stride);
    else checkRoom(cursor, element.count, stride, `${quoted(element.name)} record`);
    if (isVertices) builder.expect(element.count);
    if (element.properties.some((property) => property.lengthType)) {
      await walkLists(cursor, element, littleEndian, faces, isVertices ? builder : undefined);
    } else if (isVertices) {
      let end = 0;
      const fields = element.properties.map(({ type }) => {
        end += SCALAR_BYTES[type];
        return { type, offset: end - SCALAR_BYTES[type], stride };
      });
      await eachBatch(cursor, element.count, stride, (view, count) =>
        addRecords(builder, view, fields, count, littleEndian),
      );
    } else cursor.at += element.count * stride;
  }
  const warnings = await checkSurplus(cursor, leastBytes(vertices));
  // Bytes that are left over because line ends were added have shifted every value after them.
  if (warnings.length > 0 && (hasWindowsLineEnds || cursor.remaining <= 2)) {
    throw new InputError(
      `it is ${counted(cursor.remaining, "byte")} longer than its header says, as if it had been written or sent as text.`,
    );
  }
  return warnings;
}

/** The size of a record whose lists are empty. */
function leastBytes(element: PlyElement): number {
  return element.properties.reduce((sum, { type, lengthType }) => sum + SCALAR_BYTES[lengthType ?? type], 0);
}

async function walkLists(
  cursor: Cursor,
  element: PlyElement,
  littleEndian: boolean,
  faces: PlyFaces,
  builder?: CloudBuilder,
): Promise<void> {
  const { properties } = element;
  const values = new Float64Array(properties.length);
  const sizes = properties.map(({ type }) => SCALAR_BYTES[type]);
  const headSizes = properties.map(({ type, lengthType }) => SCALAR_BYTES[lengthType ?? type]);
  const cornerList = faces.listIn(element);
  const what = (record: number): string => `${quoted(element.name)} record ${grouped(record + 1)}`;
  for (let record = 0; record < element.count; record++) {
    for (let index = 0; index < properties.length; index++) {
      const { type, lengthType } = properties[index];
      if (cursor.available < headSizes[index]) await cursor.need(headSizes[index], what(record));
      const value = readScalar(cursor.view, cursor.at, lengthType ?? type, littleEndian);
      values[index] = value;
      cursor.at += headSizes[index];
      if (!lengthType) continue;
      if (!Number.isInteger(value) || value < 0 || value * sizes[index] > cursor.remaining) {
        throw new InputError(
          `the file is cut short or its counts are wrong: ${what(record)}, at byte ${grouped(cursor.offset)}, ` +
            `has no room for its list of ${value}.`,
        );
      }
      if (index !== cornerList) {
        cursor.at += value * sizes[index];
        continue;
      }
      for (let corner = 0; corner < value; corner++) {
        if (cursor.available < sizes[index]) await cursor.need(sizes[index], what(record));
        faces.add(readScalar(cursor.view, cursor.at, type, littleEndian));
        cursor.at += sizes[index];
      }
      faces.endList();
    }
    builder?.add(values);
  }
}
