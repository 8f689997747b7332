import { type Cloud, pointCount } from "./cloud.ts";

/** For points without a colour among points that have one. */
export const NEUTRAL_GREY = 180;

/** The clouds end to end. Points without an attribute that others have get a zero normal, grey, or class 0. */
export function mergeClouds(clouds: readonly Cloud[]): Cloud {
  if (clouds.length === 1) return clouds[0];
  const count = clouds.reduce((sum, cloud) => sum + pointCount(cloud), 0);
  const merged: Cloud = { positions: new Float64Array(3 * count) };
  if (clouds.some((cloud) => cloud.normals)) merged.normals = new Float32Array(3 * count);
  if (clouds.some((cloud) => cloud.colors)) merged.colors = new Uint8Array(3 * count).fill(NEUTRAL_GREY);
  if (clouds.some((cloud) => cloud.classes)) merged.classes = new Uint8Array(count);
  if (clouds.some((cloud) => cloud.flags)) merged.flags = new Uint8Array(count);
  const system = clouds.find((cloud) => cloud.system)?.system;
  if (system) merged.system = system;
  const corners = clouds.reduce((sum, cloud) => sum + (cloud.faces?.length ?? 0), 0);
  if (corners > 0) merged.faces = new Uint32Array(corners);
  let start = 0;
  let corner = 0;
  for (const cloud of clouds) {
    merged.positions.set(cloud.positions, 3 * start);
    if (cloud.normals) merged.normals?.set(cloud.normals, 3 * start);
    if (cloud.colors) merged.colors?.set(cloud.colors, 3 * start);
    if (cloud.classes) merged.classes?.set(cloud.classes, start);
    if (cloud.flags) merged.flags?.set(cloud.flags, start);
    if (cloud.faces && merged.faces) for (const point of cloud.faces) merged.faces[corner++] = start + point;
    for (const scan of cloud.scans ?? []) {
      merged.scans ??= [];
      merged.scans.push({ ...scan, start: start + scan.start });
    }
    start += pointCount(cloud);
  }
  return merged;
}
