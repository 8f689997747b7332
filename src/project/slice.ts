import type { Cloud } from "../cloud/cloud.ts";

/** A run of the cloud's points, sharing its arrays. Faces and scanners come along if they start in the run. */
export function sliceCloud(cloud: Cloud, start: number, count: number): Cloud {
  const end = start + count;
  const isInside = (point: number) => point >= start && point < end;
  const slice: Cloud = { ...cloud, positions: cloud.positions.subarray(3 * start, 3 * end) };
  if (cloud.normals) slice.normals = cloud.normals.subarray(3 * start, 3 * end);
  if (cloud.colors) slice.colors = cloud.colors.subarray(3 * start, 3 * end);
  if (cloud.classes) slice.classes = cloud.classes.subarray(start, end);
  if (cloud.flags) slice.flags = cloud.flags.subarray(start, end);
  const scans = cloud.scans?.filter((scan) => isInside(scan.start));
  const faces = cloud.faces?.filter((_, corner, all) => isInside(all[corner - (corner % 3)]));
  if (scans?.length) slice.scans = scans.map((scan) => ({ ...scan, start: scan.start - start }));
  else delete slice.scans;
  if (faces?.length) slice.faces = faces.map((point) => point - start);
  else delete slice.faces;
  return slice;
}
