import { counted } from "../wording.ts";
import type { Mesh } from "./mesh.ts";
import { findOpposites, RIM, TANGLED } from "./opposites.ts";
import { findSolids, type Solid } from "./solids.ts";

/** Why a mesh does not bound a solid that a slicer could print, in sentences. None means that it does. */
export function printFaults({ positions, triangles }: Mesh): string[] {
  if (!isClosed(triangles)) return whyOpen(findOpposites(triangles, positions.length / 3));
  const { solids } = findSolids(positions, triangles);
  const bodies = solids.filter(({ volume }) => volume > 0);
  const inward = solids.filter((solid) => solid.volume <= 0 && !bodies.some((body) => canHold(body, solid)));
  if (inward.length === 0) return [];
  const subject = inward.length === solids.length ? "The mesh" : "A part of the mesh";
  return [`${subject} faces inward, as the scan of a room does. A thickness gives it walls.`];
}

/** A part that faces inward is a cavity if there is a body round it. */
function canHold(body: Solid, cavity: Solid): boolean {
  const isWithin = [0, 1, 2].every((axis) => body.min[axis] <= cavity.min[axis] && cavity.max[axis] <= body.max[axis]);
  return isWithin && body.volume > -cavity.volume;
}

/** Whether each edge is run along as often one way as the other, by a sum of hashes in which the two ways cancel. */
function isClosed(triangles: Uint32Array): boolean {
  let sum = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const a = triangles[at] | 0;
    const b = triangles[at + 1] | 0;
    const c = triangles[at + 2] | 0;
    sum = (sum + signedHash(a, b) + signedHash(b, c) + signedHash(c, a)) | 0;
  }
  return sum === 0;
}

function signedHash(tail: number, head: number): number {
  const mixed = Math.imul(tail + head, 0x9e3779b1) ^ Math.imul(tail ^ head, 0x85ebca6b);
  return Math.imul((Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) >>> 1) | 1, tail - head);
}

function whyOpen(opposites: Int32Array): string[] {
  const rim = opposites.reduce((count, opposite) => count + Number(opposite === RIM), 0);
  return [
    rim > 0 && `The mesh is open along ${counted(rim, "edge")}. A thickness, or a closed surface, makes it a solid.`,
    opposites.includes(TANGLED) &&
      "Some edges of the mesh join more than two triangles, or two that face opposite ways.",
  ].filter((fault) => fault !== false);
}
