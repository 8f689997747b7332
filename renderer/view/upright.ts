import { Quaternion, Vector3 } from "three";
import type { UpAxis } from "../../host/protocol/settings.ts";
import type { Vector3 as Triple } from "../../src/vector.ts";

const PITCHES: Record<UpAxis, number> = { y: 0, z: -Math.PI / 2, "-y": Math.PI };

/** The turn from the scan's axes into the world, which has Y up. `normal` then levels a table that lies askew. */
export function uprightTurn(up: UpAxis, normal?: Triple): Quaternion {
  const turn = new Quaternion().setFromAxisAngle(new Vector3(1, 0, 0), PITCHES[up]);
  if (!normal) return turn;
  const leaning = new Vector3(...normal).applyQuaternion(turn).normalize();
  return turn.premultiply(new Quaternion().setFromUnitVectors(leaning, new Vector3(0, 1, 0)));
}
