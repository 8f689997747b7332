import type { Cloud } from "../../cloud/cloud.ts";
import { counted } from "../../wording.ts";
import { CloudBuilder, type Reading } from "../common/builder.ts";
import { Cursor } from "../common/cursor.ts";
import { FaceBuilder } from "../common/faces.ts";
import type { Outlet } from "../common/outlet.ts";
import type { ByteSource } from "../common/source.ts";
import { fieldsFor, splitNumbers } from "../text/body.ts";
import { type Fields, skipBlanks } from "../text/fields.ts";

const [LETTER_F, LETTER_N, LETTER_P, LETTER_V, SLASH, MINUS, PLUS, HASH, BACKSLASH] = [..."fnpv/-+#\\"].map((letter) =>
  letter.charCodeAt(0),
);

/** The bytes of "v 0 0 0" and its line end. */
const SHORTEST_VERTEX = 8;

type Statement = "v" | "vn" | "p" | "f";

/** The kind of the line whose first word starts at `at`, if it is of a kind that is read. */
function statementAt(bytes: Uint8Array, at: number, end: number): Statement | undefined {
  if (at === end) return undefined;
  const letter = bytes[at];
  if (at + 1 < end && bytes[at + 1] > 32) {
    return letter === LETTER_V && bytes[at + 1] === LETTER_N && bytes[at + 2] <= 32 ? "vn" : undefined;
  }
  return letter === LETTER_V ? "v" : letter === LETTER_F ? "f" : letter === LETTER_P ? "p" : undefined;
}

/** Splits a line into `fields`, and tells whether a colour follows its vector. Otherwise the colour is NaN. */
function readVector(cursor: Cursor, fields: Fields, start: number, end: number): boolean {
  const count = splitNumbers(cursor, fields, start, end);
  if (count < 3) throw cursor.lineError(`has ${counted(count, "number")}, where x, y and z should be`);
  if (count < 6) fields.values.fill(Number.NaN, 3, 6);
  return count >= 6;
}

/** Reads the vertices and faces. A vertex takes the normals that its faces name, or without faces the normal of its own number. */
export async function readObj(source: ByteSource, outlet?: Outlet): Promise<Reading> {
  const cursor = new Cursor(source);
  const fields = await fieldsFor(cursor);
  if (outlet && source.size > SHORTEST_VERTEX * outlet.batch) {
    const counts = await countLoose(cursor.fork());
    if (counts && counts.v > outlet.batch) return readLoose(cursor, fields, counts.vn === counts.v, outlet);
  }
  // The vertices' normals are sums over their corners, so they start from three fields that stay zero.
  const vertices = new CloudBuilder({ position: [0, 1, 2], color: [3, 4, 5], normal: [6, 7, 8] });
  const listedNormals = new CloudBuilder({ position: [0, 1, 2] });
  const faces = new FaceBuilder();
  let hasColors = false;
  let isFaceOpen = false;

  await cursor.eachLine((bytes, start, end) => {
    const at = skipBlanks(bytes, start, end);
    if (at === end) return false;
    const statement = statementAt(bytes, at, end);
    if (statement === "v") {
      if (readVector(cursor, fields, at + 1, end)) hasColors = true;
      vertices.add(fields.values.fill(0, 6, 9));
    } else if (statement === "vn") {
      readVector(cursor, fields, at + 2, end);
      listedNormals.add(fields.values);
    } else if (statement === "p") {
      readCorners(bytes, at + 1, end, vertices, listedNormals);
    } else if (isFaceOpen || statement === "f") {
      isFaceOpen = readCorners(bytes, isFaceOpen ? at : at + 1, end, vertices, listedNormals, faces);
      if (!isFaceOpen) faces.endFace();
    }
    return false;
  });

  if (!hasColors) vertices.colors = undefined;
  const cloud = vertices.finish();
  const normals = cloud.normals ?? new Float32Array(0);
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.hypot(normals[at], normals[at + 1], normals[at + 2]);
    for (let axis = at; axis < at + 3; axis++) {
      if (length > 0) normals[axis] /= length;
      else if (listedNormals.count === vertices.count) normals[axis] = listedNormals.positions[axis];
    }
  }
  return faces.attachTo({ cloud });
}

/** Counts the vertices and the normals, unless some line ties them together by their numbers. */
async function countLoose(cursor: Cursor): Promise<Record<Statement, number> | undefined> {
  const counts = { v: 0, vn: 0, p: 0, f: 0 };
  const isTied = await cursor.eachLine((bytes, start, end) => {
    const statement = statementAt(bytes, skipBlanks(bytes, start, end), end);
    if (statement) counts[statement]++;
    return statement === "f" || (statement === "p" && bytes.subarray(start, end).includes(SLASH));
  });
  return isTied ? undefined : counts;
}

/** Reads vertices in batches. Their normals may lie anywhere in the file, so a second cursor keeps pace with the first. */
async function readLoose(cursor: Cursor, fields: Fields, hasNormals: boolean, outlet: Outlet): Promise<Reading> {
  const second = cursor.fork();
  const builder = new CloudBuilder({
    position: [0, 1, 2],
    color: [3, 4, 5],
    normal: hasNormals ? [0, 1, 2] : undefined,
  });
  let hasColors = false;
  function finish(): Cloud {
    const { colors, ...cloud } = builder.finish();
    return hasColors ? { ...cloud, colors } : cloud;
  }
  builder.drainInto(outlet, finish);
  for (let isFull = true; isFull; ) {
    const before = builder.total;
    isFull = await cursor.eachLine((bytes, start, end) => {
      const at = skipBlanks(bytes, start, end);
      if (statementAt(bytes, at, end) !== "v") return false;
      if (readVector(cursor, fields, at + 1, end)) hasColors = true;
      builder.add(fields.values);
      return builder.count === outlet.batch;
    });
    const { normals } = builder;
    if (!normals || builder.total === before) continue;
    let filled = 0;
    await second.eachLine((bytes, start, end) => {
      const at = skipBlanks(bytes, start, end);
      if (statementAt(bytes, at, end) !== "vn") return false;
      readVector(second, fields, at + 2, end);
      for (let axis = 0; axis < 3; axis++) normals[filled++] = fields.values[axis];
      return filled === 3 * builder.count;
    });
  }
  return { cloud: finish() };
}

/**
 * A corner is written vertex/texture/normal, each counted from 1, or back from the latest if negative. Tells whether
 * a backslash carries the list on to the next line.
 */
function readCorners(
  bytes: Uint8Array,
  start: number,
  end: number,
  vertices: CloudBuilder,
  listed: CloudBuilder,
  faces?: FaceBuilder,
): boolean {
  const sums = vertices.normals;
  for (let at = skipBlanks(bytes, start, end); at < end && bytes[at] !== HASH; at = skipBlanks(bytes, at, end)) {
    if (bytes[at] === BACKSLASH) return true;
    let slashes = 0;
    let first = 0;
    let number = 0;
    let sign = 1;
    for (; at < end && bytes[at] > 32 && bytes[at] !== HASH && bytes[at] !== BACKSLASH; at++) {
      const digit = bytes[at] - 48;
      if (digit >= 0 && digit <= 9) number = 10 * number + sign * digit;
      else if (bytes[at] === MINUS) sign = -1;
      else if (bytes[at] === SLASH) {
        if (slashes++ === 0) first = number;
        number = 0;
        sign = 1;
      } else if (bytes[at] !== PLUS) number = Number.NaN;
    }
    if (slashes === 0) first = number;
    const vertex = first < 0 ? vertices.count + first : first - 1;
    const normal = number < 0 ? listed.count + number : number - 1;
    faces?.addCorner(vertex);
    const hasNormal = slashes === 2 && normal >= 0 && normal < listed.count;
    if (!(sums && hasNormal && vertex >= 0 && vertex < vertices.count)) continue;
    for (let axis = 0; axis < 3; axis++) sums[3 * vertex + axis] += listed.positions[3 * normal + axis];
  }
  return false;
}
