import { type Cloud, pointCount } from "../cloud/cloud.ts";
import { selectPoints } from "../cloud/select.ts";

/** What was done to a cloud by hand: a byte for each of its points, nonzero where the edit applies. */
export interface Edits {
  removed: Uint8Array;
  flipped: Uint8Array;
}

export function noEdits(cloud: Cloud): Edits {
  return { removed: new Uint8Array(pointCount(cloud)), flipped: new Uint8Array(pointCount(cloud)) };
}

/** The cloud as edited. The given one is left as it is, and shares with the result whatever did not change. */
export function applyEdits(cloud: Cloud, { removed, flipped }: Edits): Cloud {
  let edited = cloud;
  if (cloud.normals && flipped.some(Boolean)) {
    const normals = cloud.normals.map((component, at) => (flipped[Math.floor(at / 3)] ? -component : component));
    edited = { ...cloud, normals };
  }
  if (!removed.some(Boolean)) return edited;
  const keep = removed.map((isRemoved) => (isRemoved ? 0 : 1));
  return selectPoints(edited, keep);
}
