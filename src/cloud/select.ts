import type { Cloud } from "./cloud.ts";

/** The points whose byte in `keep` is not zero, in order, with their attributes, scans and whole faces. */
export function selectPoints(cloud: Cloud, keep: Uint8Array): Cloud {
  const keptIn = (start: number, end: number): number => {
    let kept = 0;
    for (let point = start; point < end; point++) if (keep[point]) kept++;
    return kept;
  };
  const count = keptIn(0, keep.length);
  const selected: Cloud = { positions: gather(cloud.positions, new Float64Array(3 * count), keep, 3) };
  if (cloud.normals) selected.normals = gather(cloud.normals, new Float32Array(3 * count), keep, 3);
  if (cloud.colors) selected.colors = gather(cloud.colors, new Uint8Array(3 * count), keep, 3);
  if (cloud.classes) selected.classes = gather(cloud.classes, new Uint8Array(count), keep, 1);
  if (cloud.flags) selected.flags = gather(cloud.flags, new Uint8Array(count), keep, 1);
  if (cloud.system) selected.system = cloud.system;
  if (cloud.scans) {
    let reached = 0;
    let start = 0;
    selected.scans = cloud.scans
      .toSorted((a, b) => a.start - b.start)
      .map((scan) => {
        start += keptIn(reached, scan.start);
        reached = scan.start;
        return { start, count: keptIn(scan.start, scan.start + scan.count), position: scan.position };
      })
      .filter((scan) => scan.count > 0);
  }
  const faces = cloud.faces && wholeFaces(cloud.faces, keep);
  if (faces?.length) selected.faces = faces;
  return selected;
}

/** The triangles that keep all three corners, by the points' new numbers. */
function wholeFaces(faces: Uint32Array, keep: Uint8Array): Uint32Array {
  const numbers = new Uint32Array(keep.length);
  for (let point = 0, kept = 0; point < keep.length; point++) if (keep[point]) numbers[point] = kept++;
  const whole = new Uint32Array(faces.length);
  let length = 0;
  for (let at = 0; at < faces.length; at += 3) {
    if (!(keep[faces[at]] && keep[faces[at + 1]] && keep[faces[at + 2]])) continue;
    for (let corner = at; corner < at + 3; corner++) whole[length++] = numbers[faces[corner]];
  }
  return whole.slice(0, length);
}

function gather<Values extends Float64Array | Float32Array | Uint8Array>(
  from: Values,
  to: Values,
  keep: Uint8Array,
  width: number,
): Values {
  let at = 0;
  for (let point = 0; point < keep.length; point++) {
    if (keep[point]) for (let part = 0; part < width; part++) to[at++] = from[width * point + part];
  }
  return to;
}
