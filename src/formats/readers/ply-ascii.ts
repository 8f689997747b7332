import { InputError } from "../../errors.ts";
import { counted, grouped, quoted } from "../../wording.ts";
import type { CloudBuilder } from "../common/builder.ts";
import type { Cursor } from "../common/cursor.ts";
import { countLines, cutShort, fieldsFor, nextNumbers } from "../text/body.ts";
import type { Fields } from "../text/fields.ts";
import type { PlyFaces } from "./ply-faces.ts";
import type { PlyElement, PlyHeader } from "./ply-header.ts";

/** Reads the vertices and faces, and checks that the rest of the body has the length that the header gives it. */
export async function readAsciiBody(
  cursor: Cursor,
  header: PlyHeader,
  vertices: PlyElement,
  builder: CloudBuilder,
  faces: PlyFaces,
): Promise<string[]> {
  const elements = header.elements.filter(({ count, properties }) => count > 0 && properties.length > 0);
  const fields = await fieldsFor(cursor);
  if (elements[0] === vertices) await dropUnwrittenLists(cursor, fields, elements);
  const walker = new ValueWalker(cursor, fields, faces);
  const later = elements.splice(elements.indexOf(vertices) + 1);
  for (const element of elements) await walker.walk(element, element === vertices ? builder : undefined);

  // Nearly always a record is a line, so the number of lines can vouch for the vertices whatever those lines hold.
  const rest = walker.isAtLineEnd && vertices.count > 0 ? cursor.fork() : undefined;
  const recordsLeft = later.reduce((sum, { count }) => sum + count, 0);
  const hasLineForEach = async (): Promise<boolean> => !!rest && (await countLines(rest.fork())) === recordsLeft;
  if (!later.some((element) => element === faces.element) && (await hasLineForEach())) return [];
  let areFacesRead = false;
  try {
    for (const [index, element] of later.entries()) {
      await walker.walk(element);
      areFacesRead ||= element === faces.element && index + 1 < later.length;
    }
    if (!walker.isAtLineEnd || (await walker.findNumbers())) {
      throw cursor.lineError("goes on past the records that the header counts");
    }
  } catch (error) {
    if (!(error instanceof InputError && (await hasLineForEach()))) throw error;
    if (!areFacesRead) faces.builder.giveUp(error.message);
  }
  return [];
}

/** A header that has lost its face element hands the faces' list to the vertices, whose lines know nothing of it. */
async function dropUnwrittenLists(cursor: Cursor, fields: Fields, elements: PlyElement[]): Promise<void> {
  const { properties } = elements[0];
  const scalars = properties.findLastIndex(({ lengthType }) => !lengthType) + 1;
  if (scalars === properties.length || (await nextNumbers(cursor.fork(), fields)).length !== scalars) return;
  if ((await countLines(cursor.fork())) === elements.reduce((sum, { count }) => sum + count, 0))
    properties.length = scalars;
}

/** Takes values from the lines as a stream: a record may span lines, or share one with other whole records. */
class ValueWalker {
  /** The next unused field of the current line. */
  private next = Number.POSITIVE_INFINITY;

  constructor(
    private readonly cursor: Cursor,
    private readonly fields: Fields,
    private readonly faces: PlyFaces,
  ) {}

  get isAtLineEnd(): boolean {
    return this.next >= this.fields.count;
  }

  async walk(element: PlyElement, builder?: CloudBuilder): Promise<void> {
    const { cursor, fields, faces } = this;
    const { properties, count } = element;
    const hasLists = properties.some((property) => property.lengthType);
    const values = new Float64Array(properties.length);
    const cornerList = faces.listIn(element);
    let records = 0;
    let property = 0;
    let listLeft = 0;
    let beganMidLine = false;

    const consumeLine = (): boolean => {
      const spansLines = property > 0 || listLeft > 0;
      for (; this.next < fields.count && records < count; this.next++) {
        const value = fields.values[this.next];
        if (property === 0 && listLeft === 0) beganMidLine = this.next > 0;
        if (listLeft > 0) {
          listLeft--;
          if (property - 1 === cornerList) {
            faces.add(value);
            if (listLeft === 0) faces.endList();
          }
        } else {
          if (properties[property].lengthType) {
            if (!Number.isInteger(value) || value < 0) throw cursor.lineError(`gives ${value} as the length of a list`);
            listLeft = value;
          }
          values[property++] = value;
        }
        if (property < properties.length || listLeft > 0) continue;
        if (spansLines && this.next + 1 < fields.count) throw misfit();
        builder?.add(values);
        records++;
        property = 0;
      }
      if (beganMidLine && (property > 0 || listLeft > 0)) throw misfit();
      return records === count;
    };
    const misfit = (): InputError =>
      cursor.lineError(
        `does not fit the header: ${quoted(element.name)} record ${grouped(records + 1)} of ${grouped(count)} ` +
          `should have ${counted(properties.length, "property", "properties")}`,
      );

    if (consumeLine()) return;
    const isWhole = await cursor.eachLine((bytes, start, end) => {
      fields.split(bytes, start, end);
      this.next = 0;
      const text = fields.firstText();
      if (text === "comment") this.next = fields.count;
      else if (text !== undefined) throw cursor.lineError(`has ${quoted(text)} where a number should be`);
      else if (builder && !hasLists && property === 0 && fields.count === properties.length) {
        builder.add(fields.values);
        this.next = fields.count;
        return ++records === count;
      }
      return consumeLine();
    });
    if (!isWhole) throw cutShort(cursor, count, records, builder ? "point" : `${quoted(element.name)} record`);
  }

  /** Moves to the next line that starts with a number, if there is one. */
  findNumbers(): Promise<boolean> {
    return this.cursor.eachLine(
      (bytes, start, end) => this.fields.split(bytes, start, end) > 0 && !this.fields.texts.has(0),
    );
  }
}
