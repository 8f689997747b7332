// Marching cubes' table. Edge e starts at corner e & 7 and runs along axis e >> 3; face f is at right angles to axis
// f >> 1, and is the high one if f is odd.

import { cyclesOf } from "./cycles.ts";

export interface CubeCase {
  /** The edges of each loop that the surface makes, counter-clockwise seen from the air. */
  loops: number[][];
  /** The faces that the surface crosses. One that it crosses twice is listed twice. */
  faces: number[];
  isAmbiguous: boolean;
}

/** A face's corners, counter-clockwise seen from outside the cell. */
function cornersOf(face: number): number[] {
  const [own, first, second] = [0, 1, 2].map((step) => 1 << (((face >> 1) + step) % 3));
  const corners = [0, first, first | second, second];
  return face & 1 ? corners.map((corner) => corner | own) : corners.reverse();
}

function caseOf(solid: number): CubeCase {
  const successors = new Map<number, number>();
  const faces: number[] = [];
  for (let face = 0; face < 6; face++) {
    const crossed = cornersOf(face).flatMap((from, turn, corners) => {
      const to = corners[(turn + 1) % 4];
      const edge = (from & to) | (Math.log2(from ^ to) << 3);
      return ((solid >> from) ^ (solid >> to)) & 1 ? [{ edge, enters: ((solid >> to) & 1) === 1 }] : [];
    });
    // Cutting off the corners in the air joins the solid ones, so a thin wall gets no pinholes.
    for (const [index, { edge, enters }] of crossed.entries()) {
      if (!enters) continue;
      successors.set(edge, crossed[(index + crossed.length - 1) % crossed.length].edge);
      faces.push(face);
    }
  }
  return { loops: cyclesOf(successors), faces, isAmbiguous: new Set(faces).size < faces.length };
}

/** For each set of solid corners. */
export const CUBE_CASES = Array.from({ length: 256 }, (_, solid) => caseOf(solid));
