// A toy duck on a table, as a depth camera sees it from six places. Lengths are millimetres.
import { Matrix4, Vector3 } from "three";
import type { Vector3 as Triple } from "../src/vector.ts";
import { type SamplePoint, seededRandom } from "./ply.ts";

interface Lump {
  centre: Triple;
  radii: Triple;
  /** Radians about y, and then about z. */
  tilt?: [pitch: number, yaw: number];
  /** The width of the fillet that joins it to the lumps before it. */
  blend: number;
  color: Triple;
}

const YELLOW: Triple = [250, 200, 40];
const AMBER: Triple = [240, 165, 30];
const ORANGE: Triple = [240, 95, 35];
const BLACK: Triple = [35, 32, 40];

const DUCK: Lump[] = [
  { centre: [0, 0, 15], radii: [44, 33, 27], blend: 1, color: YELLOW },
  { centre: [-38, 0, 35], radii: [21, 14, 10], tilt: [0.85, 0], blend: 12, color: YELLOW },
  { centre: [20, 0, 58], radii: [21, 20, 20], blend: 9, color: YELLOW },
  { centre: [40, 7, 54], radii: [14, 12, 5], tilt: [-0.1, 0.35], blend: 3, color: ORANGE },
  { centre: [-6, 28, 24], radii: [24, 8, 12], tilt: [0.3, 0], blend: 2.5, color: AMBER },
  { centre: [-6, -28, 24], radii: [24, 8, 12], tilt: [0.3, 0], blend: 2.5, color: AMBER },
  { centre: [29, 14, 65], radii: [3.8, 3.8, 3.8], blend: 1.5, color: BLACK },
  { centre: [36, -5, 65], radii: [3.8, 3.8, 3.8], blend: 1.5, color: BLACK },
];

const TABLE_RADIUS = 105;
const [COLUMNS, ROWS] = [128, 104];
/** In pixels. */
const FOCAL_LENGTH = 260;
const NOISE = 0.06;

/** Degrees round the duck, degrees above the table, and the distance. */
const CAMERAS = [
  [-50, 24, 350],
  [14, 42, 340],
  [68, 20, 355],
  [128, 44, 345],
  [187, 22, 350],
  [246, 40, 340],
];

const toLumps = DUCK.map(({ centre, tilt: [pitch, yaw] = [0, 0] }) =>
  new Matrix4()
    .makeRotationZ(yaw)
    .multiply(new Matrix4().makeRotationY(pitch))
    .setPosition(...centre)
    .invert(),
);

/** About the distance to each lump, and negative inside it. */
function lumpDistances(point: Vector3): number[] {
  return DUCK.map(({ radii }, at) => {
    const axes = new Vector3(...radii);
    const scaled = point.clone().applyMatrix4(toLumps[at]).divide(axes);
    const level = scaled.length();
    return (level * (level - 1)) / scaled.divide(axes).length();
  });
}

function duckDistance(point: Vector3): number {
  return lumpDistances(point).reduce((joined, distance, at) => {
    const overlap = Math.max(DUCK[at].blend - Math.abs(joined - distance), 0);
    return Math.min(joined, distance) - overlap ** 2 / (4 * DUCK[at].blend);
  });
}

/** How far the ray goes, and the colour that it meets. Null if it misses the duck and the table. */
function trace(eye: Vector3, direction: Vector3): { range: number; color: Triple } | null {
  const toTable = direction.z < 0 ? -eye.z / direction.z : 1000;
  const at = (range: number) => eye.clone().addScaledVector(direction, range);
  for (let range = 0; range < toTable; ) {
    const distance = duckDistance(at(range));
    if (distance < 1e-3) {
      const distances = lumpDistances(at(range));
      return { range, color: DUCK[distances.indexOf(Math.min(...distances))].color };
    }
    range += 0.7 * distance;
  }
  const { x, y } = at(toTable);
  if (Math.hypot(x, y) > TABLE_RADIUS) return null;
  const grain = 1 + 0.07 * Math.sin(y / 2.5 + 2 * Math.sin(x / 30));
  return { range: toTable, color: [150, 112, 80].map((channel) => Math.round(channel * grain)) as Triple };
}

/** Each view in its camera's frame: x to the right, y up, and the scene toward -z. */
export function duckViews(): SamplePoint[][] {
  const random = seededRandom();
  const gaussian = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  return CAMERAS.map(([around, above, distance]) => {
    const [azimuth, elevation] = [around, above].map((degrees) => (degrees * Math.PI) / 180);
    const target = new Vector3(10 * random() - 5, 10 * random() - 5, 28);
    const eye = new Vector3(Math.cos(azimuth), Math.sin(azimuth), Math.tan(elevation)).setLength(distance).add(target);
    const upward = new Vector3(0.3 * random() - 0.15, 0.3 * random() - 0.15, 1);
    const toScene = new Matrix4().lookAt(eye, target, upward);
    const points: SamplePoint[] = [];
    for (let pixel = 0; pixel < COLUMNS * ROWS; pixel++) {
      const [column, row] = [pixel % COLUMNS, Math.floor(pixel / COLUMNS)];
      const ray = new Vector3(column - COLUMNS / 2, ROWS / 2 - row, -FOCAL_LENGTH).normalize();
      const hit = trace(eye, ray.clone().transformDirection(toScene));
      if (hit)
        points.push({ position: ray.multiplyScalar(hit.range + NOISE * gaussian()).toArray(), color: hit.color });
    }
    return points;
  });
}
