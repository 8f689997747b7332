import type { Vector3 } from "../src/vector.ts";

/** A surface given as the zero set of a function that is negative inside. Z is up. */
export interface Shape {
  field(x: number, y: number, z: number): number;
  /** Half the size of a box about the origin that holds the surface. An open surface ends at this box. */
  reach: Vector3;
  /** The least distance between two points. */
  spacing: number;
  normals: boolean;
  color?(x: number, y: number, z: number): Vector3;
}

const TURN = 2 * Math.PI;

function smoothMaximum(a: number, b: number, width: number): number {
  return (a + b + Math.sqrt((a - b) ** 2 + width * width)) / 2;
}

/** The colour at `share` (0 to 1) along evenly spaced stops. */
function ramp(stops: number[], share: number): Vector3 {
  const place = Math.min(Math.max(share, 0), 0.9999) * (stops.length - 1);
  const index = Math.floor(place);
  const channel = (shift: number) => {
    const [from, to] = [(stops[index] >> shift) & 255, (stops[index + 1] >> shift) & 255];
    return Math.round(from + (to - from) * (place - index));
  };
  return [channel(16), channel(8), channel(0)];
}

function trefoil(t: number): Vector3 {
  return [Math.sin(t) + 2 * Math.sin(2 * t), -1.15 * Math.sin(3 * t), Math.cos(t) - 2 * Math.cos(2 * t)];
}

const TREFOIL_STEPS = Array.from({ length: 96 }, (_, step) => trefoil((step * TURN) / 96));

/** The parameter of the nearest point of the trefoil, and the offset from that point. */
function nearTrefoil(x: number, y: number, z: number): { t: number; offset: Vector3 } {
  const squared = (p: Vector3) => (x - p[0]) ** 2 + (y - p[1]) ** 2 + (z - p[2]) ** 2;
  let nearest = 0;
  for (let step = 1; step < 96; step++) {
    if (squared(TREFOIL_STEPS[step]) < squared(TREFOIL_STEPS[nearest])) nearest = step;
  }
  let t = (nearest * TURN) / 96;
  for (const h of [1e-2, 1e-3, 1e-4]) {
    const [before, here, after] = [squared(trefoil(t - h)), squared(trefoil(t)), squared(trefoil(t + h))];
    t -= (h * (after - before)) / (2 * (after - 2 * here + before));
  }
  const centre = trefoil(t);
  return { t, offset: [x - centre[0], y - centre[1], z - centre[2]] };
}

/** A three-stranded rope tied in a trefoil. */
const knot: Shape = {
  reach: [3.5, 1.9, 3.7],
  spacing: 0.052,
  normals: false,
  field(x, y, z) {
    const { t, offset } = nearTrefoil(x, y, z);
    const [ahead, behind] = [trefoil(t + 1e-4), trefoil(t - 1e-4)];
    const [tx, ty, tz] = ahead.map((value, axis) => value - behind[axis]);
    // The curve never runs along y, so that axis gives a frame that closes on itself.
    const across = offset[0] * tz - offset[2] * tx;
    const angle = Math.atan2(offset[1] * Math.hypot(tx, ty, tz), across);
    return Math.hypot(...offset) - 0.54 - 0.075 * Math.cos(3 * angle + 18 * t);
  },
  color(x, y, z) {
    const share = (((nearTrefoil(x, y, z).t / TURN) % 1) + 1) % 1;
    return ramp([0x17b3a6, 0x3b82f6, 0x9b5de5, 0xf15b8a, 0xff8f4d, 0xf7cf4a, 0x17b3a6], share);
  },
};

/** One labyrinth of a gyroid, cut to a ball: a closed surface with many handles. */
const gyroid: Shape = {
  reach: [52, 52, 52],
  spacing: 1.15,
  normals: true,
  field(x, y, z) {
    const [a, b, c] = [x / 8.6, y / 8.6, z / 8.6];
    const wave = Math.sin(a) * Math.cos(b) + Math.sin(b) * Math.cos(c) + Math.sin(c) * Math.cos(a);
    return smoothMaximum(6 * (wave + 0.3), Math.hypot(x, y, z) - 50, 3.5);
  },
};

const flute = (x: number, y: number, z: number) => Math.cos(12 * Math.atan2(y, x) + z / 11);

/** The wall of a fluted vase, open at the top and the bottom. */
const vase: Shape = {
  reach: [75, 75, 100],
  spacing: 1.65,
  normals: true,
  field(x, y, z) {
    const radius = 43 - 20 * Math.sin((z - 8) / 30) + z / 40;
    return Math.hypot(x, y) - radius * (1 + 0.055 * flute(x, y, z));
  },
  color: (x, y, z) =>
    ramp([0x14306b, 0x1f6fb2, 0x4cc0c4, 0xe9f1e4, 0xe2a85c], (z + 100) / 215 + 0.07 * flute(x, y, z) + 0.03),
};

function islandHeight(x: number, y: number): number {
  let ridges = 0;
  let [u, v] = [x / 95, y / 95];
  for (let octave = 0; octave < 4; octave++) {
    const wave = Math.sin(u + 1.3 * Math.sin(0.7 * v + octave)) * Math.cos(v + Math.sin(0.9 * u - octave));
    ridges += (0.55 - Math.sqrt(wave * wave + 0.03)) / 2.1 ** octave;
    [u, v] = [1.6 * u - 1.2 * v + 1, 1.2 * u + 1.6 * v];
  }
  const distance = Math.hypot(x - 15, (y - 10) * 1.15);
  const mass = Math.exp(-((distance / 235) ** 2));
  const crater = Math.exp(-((Math.hypot(x - 20, y - 5) / 42) ** 2));
  return mass * (150 + 42 * ridges) + 9 * ridges - 70 * crater - 60;
}

/** A volcanic island, as an airborne survey would give it: a height field in metres. */
const island: Shape = {
  reach: [400, 400, 130],
  spacing: 4.1,
  normals: false,
  field: (x, y, z) => z - islandHeight(x, y),
  color: (_x, _y, z) =>
    ramp([0x1d5f8f, 0x4fb3c4, 0xe3d6a4, 0x6fa857, 0x3f7f45, 0x5d7a45, 0x86775c, 0x9a8c80, 0xf2efea], (z + 66) / 150),
};

export const SHAPES = { knot, gyroid, vase, island };
