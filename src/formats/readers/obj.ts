import { CloudBuilder, type Reading } from "../builder.ts";
import { Cursor } from "../cursor.ts";
import type { ByteSource } from "../source.ts";
import { fieldsFor, splitNumbers } from "../text/body.ts";
import { skipBlanks } from "../text/fields.ts";
import { counted } from "../wording.ts";

const [LETTER_F, LETTER_N, LETTER_P, LETTER_V, SLASH, MINUS] = [..."fnpv/-"].map((letter) => letter.charCodeAt(0));

/** Reads the vertices. One takes the normals that its faces name, or without faces the normal of its own number. */
export async function readObj(source: ByteSource): Promise<Reading> {
  const cursor = new Cursor(source);
  const fields = await fieldsFor(cursor);
  // The vertices' normals are sums over their corners, so they start from three fields that stay zero.
  const vertices = new CloudBuilder({ position: [0, 1, 2], color: [3, 4, 5], normal: [6, 7, 8] });
  const listedNormals = new CloudBuilder({ position: [0, 1, 2] });
  let hasColors = false;

  const readVector = (start: number, end: number): number => {
    const count = splitNumbers(cursor, fields, start, end);
    if (count < 3) throw cursor.lineError(`has ${counted(count, "number")}, where x, y and z should be`);
    return count;
  };
  await cursor.eachLine((bytes, start, end) => {
    const at = skipBlanks(bytes, start, end);
    if (at === end) return false;
    const isOneLetter = at + 1 === end || bytes[at + 1] <= 32;
    if (bytes[at] === LETTER_V && isOneLetter) {
      if (readVector(at + 1, end) >= 6) hasColors = true;
      else fields.values.fill(Number.NaN, 3, 6);
      vertices.add(fields.values.fill(0, 6, 9));
    } else if (bytes[at] === LETTER_V && bytes[at + 1] === LETTER_N && bytes[at + 2] <= 32) {
      readVector(at + 2, end);
      listedNormals.add(fields.values);
    } else if ((bytes[at] === LETTER_F || bytes[at] === LETTER_P) && isOneLetter && listedNormals.count > 0) {
      addCornerNormals(bytes, at + 1, end, vertices, listedNormals);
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
  return { cloud };
}

/** A corner is written vertex/texture/normal, each counted from 1, or back from the latest if negative. */
function addCornerNormals(
  bytes: Uint8Array,
  start: number,
  end: number,
  vertices: CloudBuilder,
  listed: CloudBuilder,
): void {
  const sums = vertices.normals;
  for (let at = skipBlanks(bytes, start, end); sums && at < end; at = skipBlanks(bytes, at, end)) {
    let slashes = 0;
    let first = 0;
    let number = 0;
    let sign = 1;
    for (; at < end && bytes[at] > 32; at++) {
      if (bytes[at] === MINUS) sign = -1;
      else if (bytes[at] !== SLASH) number = 10 * number + sign * (bytes[at] - 48);
      else {
        if (slashes++ === 0) first = number;
        number = 0;
        sign = 1;
      }
    }
    const vertex = first < 0 ? vertices.count + first : first - 1;
    const normal = number < 0 ? listed.count + number : number - 1;
    if (slashes !== 2 || vertex < 0 || vertex >= vertices.count || normal < 0 || normal >= listed.count) continue;
    for (let axis = 0; axis < 3; axis++) sums[3 * vertex + axis] += listed.positions[3 * normal + axis];
  }
}
