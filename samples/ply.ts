import type { Vector3 } from "../src/vector.ts";

export interface SamplePoint {
  position: Vector3;
  normal?: Vector3;
  color?: Vector3;
}

/** Single precision keeps the files small; the product's own writer keeps every digit. */
export function encodePly(points: SamplePoint[]): Buffer {
  const floats = points[0].normal ? ["x", "y", "z", "nx", "ny", "nz"] : ["x", "y", "z"];
  const header = [
    "ply",
    "format binary_little_endian 1.0",
    "comment A Zeroset sample, made by samples/generate.ts",
    `element vertex ${points.length}`,
    ...floats.map((name) => `property float ${name}`),
    ...(points[0].color ? ["red", "green", "blue"] : []).map((name) => `property uchar ${name}`),
    "end_header\n",
  ];
  const rows = points.flatMap(({ position, normal = [], color = [] }) => [
    new Uint8Array(Float32Array.of(...position, ...normal).buffer),
    Uint8Array.from(color),
  ]);
  return Buffer.concat([Buffer.from(header.join("\n")), ...rows]);
}

/** Numbers between 0 and 1, the same on every run. */
export function seededRandom(): () => number {
  let state = 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}
