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
  let start = 0;
  for (const cloud of clouds) {
    merged.positions.set(cloud.positions, 3 * start);
    if (cloud.normals) merged.normals?.set(cloud.normals, 3 * start);
    if (cloud.colors) merged.colors?.set(cloud.colors, 3 * start);
    if (cloud.classes) merged.classes?.set(cloud.classes, start);
    for (const scan of cloud.scans ?? []) {
      merged.scans ??= [];
      merged.scans.push({ ...scan, start: start + scan.start });
    }
    start += pointCount(cloud);
  }
  return merged;
}
