import type { Cloud } from "./cloud.ts";

/** The points whose byte in `keep` is not zero, in order, with their attributes and scans. */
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
  return selected;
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
