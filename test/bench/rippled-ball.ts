// The benchmarks' shape: a ball with ripples of three sizes, whose true surface is known everywhere.
import { readFileSync } from "node:fs";
import { writeFileAtomically } from "../../host/files/index.ts";
import { encodeCloud } from "../../src/formats/write.ts";
import { gaussian, seeded } from "../support/clouds.ts";

const DIAGONAL = 2.2 * Math.sqrt(3);

function radius(x, y, z) {
  const ripple = (waves) => Math.sin(waves * x + 1) * Math.sin(waves * y + 2) * Math.sin(waves * z + 3);
  return 1 + 0.15 * ripple(4) + 0.04 * ripple(14) + 0.008 * ripple(45);
}

function field(x, y, z) {
  const length = Math.hypot(x, y, z);
  return length - radius(x / length, y / length, z / length);
}

function slope(x, y, z) {
  const value = field(x, y, z);
  return [field(x + 1e-6, y, z), field(x, y + 1e-6, z), field(x, y, z + 1e-6)].map((ahead) => (ahead - value) / 1e-6);
}

/** Random points of the surface, with Gaussian noise as a share of the diagonal. */
export async function writeCloud(path, { points, normals = false, noise = 0 }) {
  const random = seeded(points);
  const cloud = {
    positions: new Float64Array(3 * points),
    normals: normals ? new Float32Array(3 * points) : undefined,
  };
  for (let at = 0; at < 3 * points; at += 3) {
    const [z, turn] = [2 * random() - 1, 2 * Math.PI * random()];
    const [x, y] = [Math.cos(turn) * Math.sqrt(1 - z * z), Math.sin(turn) * Math.sqrt(1 - z * z)];
    const distance = radius(x, y, z);
    const point = [x * distance, y * distance, z * distance];
    cloud.positions.set(
      point.map((value) => Math.fround(noise ? value + noise * DIAGONAL * gaussian(random) : value)),
      at,
    );
    const gradient = normals && slope(...point);
    cloud.normals?.set(
      gradient.map((value) => value / Math.hypot(...gradient)),
      at,
    );
  }
  await writeFileAtomically(path, (await encodeCloud(cloud, "ply")).chunks);
}

/** A binary PLY mesh's triangles, and its mean distance from the true surface by area, in millionths of the diagonal. */
export function scoreMesh(path) {
  const bytes = readFileSync(path);
  const start = bytes.indexOf("end_header\n") + 11;
  const header = bytes.toString("latin1", 0, start);
  const [vertices, triangles] = ["vertex", "face"].map((name) =>
    Number(new RegExp(`element ${name} (\\d+)`).exec(header)[1]),
  );
  const sizes = [...header.matchAll(/property (double|float|uchar) /g)].map(
    ([, type]) => ({ double: 8, float: 4, uchar: 1 })[type],
  );
  const stride = sizes.reduce((sum, size) => sum + size);
  const read = (at) => (sizes[0] === 8 ? bytes.readDoubleLE(at) : bytes.readFloatLE(at));
  const random = seeded(1);
  let [error, area] = [0, 0];
  for (let trial = 0; trial < 100_000; trial++) {
    const face = start + vertices * stride + 13 * Math.floor(random() * triangles);
    const [a, b, c] = [1, 5, 9].map((at) =>
      [0, 1, 2].map((axis) => read(start + stride * bytes.readUInt32LE(face + at) + sizes[0] * axis)),
    );
    const [u, v] = [random(), random()].sort();
    const point = a.map((value, axis) => u * value + (v - u) * b[axis] + (1 - v) * c[axis]);
    const size = Math.hypot(
      ...[0, 1, 2].map(
        (i) => (b[i] - a[i]) * (c[(i + 1) % 3] - a[(i + 1) % 3]) - (c[i] - a[i]) * (b[(i + 1) % 3] - a[(i + 1) % 3]),
      ),
    );
    error += (size * Math.abs(field(...point))) / Math.hypot(...slope(...point));
    area += size;
  }
  return { triangles, error: Number(((1e6 * error) / area / DIAGONAL).toPrecision(3)) };
}
