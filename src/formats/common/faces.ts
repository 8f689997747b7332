import { Earcut } from "three/src/extras/Earcut.js";
import type { Cloud } from "../../cloud/cloud.ts";
import { grouped } from "../../wording.ts";
import type { Reading } from "./builder.ts";
import { LIMITS } from "./limits.ts";

/** Collects polygons a corner at a time. A fault in them costs the file its faces, and never its vertices. */
export class FaceBuilder {
  /** Each polygon as its number of corners, and then the corners. */
  private words = new Uint32Array(1024);
  private length = 1;
  /** Where the number of the open polygon's corners will go. */
  private opened = 0;
  private polygons = 0;
  private triangles = 0;
  private highest = -1;
  private fault?: string;

  /** `vertex` counts from 0. */
  addCorner(vertex: number): void {
    if (vertex !== vertex >>> 0) this.giveUp(`face ${grouped(this.polygons + 1)} has a corner that is no vertex`);
    if (this.fault) return;
    if (this.length + 1 >= this.words.length) {
      const larger = new Uint32Array(2 * this.words.length);
      larger.set(this.words);
      this.words = larger;
    }
    this.words[this.length++] = vertex;
    if (vertex > this.highest) this.highest = vertex;
  }

  /** Closes the polygon. Lone points and edges, which some formats list among the faces, are left out. */
  endFace(): void {
    const corners = this.length - this.opened - 1;
    this.polygons++;
    if (corners > LIMITS.faceCorners) this.giveUp(`a face has more than ${grouped(LIMITS.faceCorners)} corners`);
    if (corners >= 3) {
      this.words[this.opened] = corners;
      this.opened = this.length;
      this.triangles += corners - 2;
      if (this.triangles > LIMITS.triangles) this.giveUp(`they make over ${grouped(LIMITS.triangles)} triangles`);
    }
    this.length = this.opened + 1;
  }

  /** The first cause is the one that is reported. */
  giveUp(cause: string): void {
    this.fault ??= cause.replace(/\.$/, "");
  }

  /** The reading with the faces in its cloud, or with a warning in their place. */
  attachTo(reading: Reading): Reading {
    const { cloud, warnings = [] } = reading;
    const count = cloud.positions.length / 3;
    if (this.highest >= count) this.giveUp(`one names a vertex beyond the ${grouped(count)} that the file holds`);
    if (this.fault) {
      return { ...reading, warnings: [...warnings, `Read the vertices without the faces: ${this.fault}.`] };
    }
    const faces = this.triangulate(cloud);
    return faces.length > 0 ? { ...reading, cloud: { ...cloud, faces } } : reading;
  }

  private triangulate({ positions }: Cloud): Uint32Array {
    const { words } = this;
    const faces = new Uint32Array(3 * this.triangles);
    let length = 0;
    const add = (a: number, b: number, c: number): void => {
      if (a === b || b === c || c === a) return;
      faces[length++] = a;
      faces[length++] = b;
      faces[length++] = c;
    };
    for (let at = 0; at < this.opened; at += words[at] + 1) {
      const count = words[at];
      const first = at + 1;
      const ears = count > 3 ? clipEars(positions, words.subarray(first, first + count)) : undefined;
      if (ears) for (let ear = 0; ear < ears.length; ear += 3) add(ears[ear], ears[ear + 1], ears[ear + 2]);
      else for (let next = first + 2; next < first + count; next++) add(words[first], words[next - 1], words[next]);
    }
    return length === faces.length ? faces : faces.slice(0, length);
  }
}

/** The triangles of a polygon, wound as it is; or nothing if a fan from its first corner covers it rightly. */
function clipEars(positions: Float64Array, corners: Uint32Array): number[] | undefined {
  const offset = (corner: number, axis: number): number =>
    positions[3 * corners[corner] + (axis % 3)] - positions[3 * corners[0] + (axis % 3)];
  /** Twice the signed area of the fan's triangle that ends at `corner`, seen along `axis`. */
  const fanArea = (corner: number, axis: number): number =>
    offset(corner - 1, axis + 1) * offset(corner, axis + 2) - offset(corner - 1, axis + 2) * offset(corner, axis + 1);
  let [along, area] = [0, 0];
  for (let axis = 0; axis < 3; axis++) {
    let sum = 0;
    for (let corner = 2; corner < corners.length; corner++) sum += fanArea(corner, axis);
    if (Math.abs(sum) > Math.abs(area)) [along, area] = [axis, sum];
  }
  let isFan = true;
  for (let corner = 2; corner < corners.length; corner++) if (fanArea(corner, along) * area < 0) isFan = false;
  if (isFan) return undefined;

  const flat = Array.from(corners).flatMap((_, corner) => [offset(corner, along + 1), offset(corner, along + 2)]);
  // Earcut winds every triangle anticlockwise.
  const ears = Earcut.triangulate(flat, [], 2).map((corner) => corners[corner]);
  return area > 0 ? ears : ears.reverse();
}
