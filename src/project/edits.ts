import { type Cloud, pointCount } from "../cloud/cloud.ts";
import { mergePlaced, type Placement } from "../cloud/placement.ts";
import { IDENTITY } from "../cloud/pose.ts";
import { selectPoints } from "../cloud/select.ts";
import { sliceCloud } from "./slice.ts";

/** One of the scans that a cloud was merged from. Without a placement it lies as it was read. */
export interface Part {
  name: string;
  start: number;
  count: number;
  placement?: Placement;
}

/** What was done to a cloud. The masks have a byte for each of its points, nonzero where the edit applies. */
export interface Edits {
  removed: Uint8Array;
  flipped: Uint8Array;
  /** In order, and covering the whole cloud. Absent for a cloud from one scan. */
  parts?: Part[];
}

const AS_READ = { placed: true, pose: IDENTITY, viewpoint: null };

export function noEdits(cloud: Cloud, parts: Part[] = []): Edits {
  const masks = { removed: new Uint8Array(pointCount(cloud)), flipped: new Uint8Array(pointCount(cloud)) };
  return parts.length > 1 ? { ...masks, parts } : masks;
}

export function isLeftOut({ placement }: Part): boolean {
  return placement?.placed === false;
}

/** A face is turned over when all of its corners are flipped. */
export function flippedFaces(faces: Uint32Array, flipped: Uint8Array): Uint32Array {
  if (!flipped.some(Boolean)) return faces;
  const turned = faces.slice();
  for (let at = 0; at < faces.length; at += 3) {
    if (flipped[faces[at]] && flipped[faces[at + 1]] && flipped[faces[at + 2]]) turned.subarray(at, at + 3).reverse();
  }
  return turned;
}

/** The cloud as edited. The given one is left as it is, and shares with the result whatever did not change. */
export function applyEdits(cloud: Cloud, edits: Edits): Cloud {
  const { removed, flipped, parts } = edits;
  if (parts?.some(({ placement }) => placement)) {
    return mergePlaced(
      editedParts(cloud, edits),
      parts.map(({ placement }) => placement ?? AS_READ),
    );
  }
  let edited = cloud;
  if (cloud.normals && flipped.some(Boolean)) {
    const normals = cloud.normals.map((component, at) => (flipped[Math.floor(at / 3)] ? -component : component));
    edited = { ...cloud, normals };
  }
  if (cloud.faces && flipped.some(Boolean)) edited = { ...edited, faces: flippedFaces(cloud.faces, flipped) };
  if (!removed.some(Boolean)) return edited;
  const keep = removed.map((isRemoved) => (isRemoved ? 0 : 1));
  return selectPoints(edited, keep);
}

/** Each part's points as edited, still in the frame in which they were read. */
export function editedParts(cloud: Cloud, { removed, flipped, parts = [] }: Edits): Cloud[] {
  return parts.map(({ start, count }) =>
    applyEdits(sliceCloud(cloud, start, count), {
      removed: removed.subarray(start, start + count),
      flipped: flipped.subarray(start, start + count),
    }),
  );
}
