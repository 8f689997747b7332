import type { Cloud } from "../cloud/cloud.ts";
import { mergeClouds } from "../cloud/merge.ts";
import { IDENTITY, movedCloud } from "../cloud/pose.ts";
import { selectPoints } from "../cloud/select.ts";
import { dot, plus } from "../vector.ts";
import type { Isolation } from "./isolate.ts";

/**
 * The object and then its mirror image in the table. Together they are closed, so the surface passes squarely through
 * the table, where one that was fitted to the object alone would round off above it.
 */
export function withMirrorImage(cloud: Cloud, { base, kept, clearance }: Isolation): Cloud {
  const { normal } = base;
  const object = selectPoints(cloud, kept);
  const level = dot(plus(base.point, normal, clearance), normal);
  const reflection = IDENTITY.map((value, at) => {
    const [row, column] = [at >> 2, at & 3];
    return row === 3 ? value : value + 2 * normal[row] * (column === 3 ? level : -normal[column]);
  });
  const image = movedCloud(object, reflection);
  return mergeClouds([object, { ...image, ...(image.faces && { faces: image.faces.toReversed() }) }]);
}
