// Whether oriented samples make a surface, judged with no truth to compare them with.

import { Bytes } from "../../compute/kernels/memory";
import { dot, minus, normalized, spareOf } from "../../compute/kernels/vector";
import { isBackToBack } from "./given";
import { Patches } from "./patches";

/** A sample's flaws, as bits: its neighbours cannot all be turned to agree with it; they lie on no sheet; they end here. */
const CLASHING: u8 = 1;
const SCATTERED: u8 = 2;
const ENDING: u8 = 4;

const NEAREST = 12;

/** Only normals that a file has given can be believed where they show a wall thinner than the spacing. */
export function findFlaws(start: i32, end: i32, patches: Patches, isGiven: bool, flaws: Bytes): void {
  const points = patches.samples.points;
  const normals = patches.normals;
  const count = min(NEAREST, patches.size - 1);
  for (let patch = start; patch < end; patch++) {
    const members = patches.members.from(patch * patches.size);
    const own = normals[members[0]];
    let clashes = 0;
    let askew = 0;
    for (let rank = 1; rank <= count; rank++) {
      const other = normals[members[rank]];
      const step = normalized(minus(points[members[rank]], points[members[0]]));
      if (isGiven && isBackToBack(own, other, step)) continue;
      // Mirrored as in a vote, so that a crease and the two sides of a wall agree.
      const agreement = dot(own, other) - 2 * dot(own, step) * dot(other, step);
      clashes += i32(agreement < -0.3);
      askew += i32(agreement < 0.6);
    }
    const lean = patches.leanings[patch];
    const isEnding = dot(lean, lean) > 0.12 && spareOf(patches.ballNormals[patch]) < 0.5;
    flaws[patch] = u8((clashes >= 2 ? CLASHING : 0) | (askew >= 5 ? SCATTERED : 0) | (isEnding ? ENDING : 0));
  }
}
