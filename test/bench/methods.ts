// Compares methods and kernels on the knot sample, against the surface that it was drawn from.
import { readCloud, reconstruct } from "../../index.ts";
import { SHAPES } from "../../samples/shapes.ts";
import { vertexErrors } from "../rbf/shapes.ts";

const CHOICES = [
  {},
  { kernel: "linear" },
  { kernel: "thin-plate" },
  { kernel: "quintic" },
  { kernel: "wendland-c2" },
  { kernel: "gaussian" },
  { method: "hermite" },
  { method: "hermite", kernel: "quintic" },
  { method: "mls" },
  { method: "mls", kernel: "gaussian" },
  { tolerance: 0.01 },
  { method: "hermite", tolerance: 0.01 },
];

const { field } = SHAPES[process.argv[2] ?? "knot"];
function distance(x, y, z) {
  const value = field(x, y, z);
  const ahead = [field(x + 1e-4, y, z), field(x, y + 1e-4, z), field(x, y, z + 1e-4)];
  return (1e-4 * value) / Math.hypot(...ahead.map((other) => other - value));
}

const { cloud } = await readCloud(`samples/${process.argv[2] ?? "knot"}.ply`);
async function timed(choice) {
  const start = process.cpuUsage();
  const { mesh, report } = await reconstruct(cloud, { ...choice, threads: 1 });
  return { mesh, report, seconds: process.cpuUsage(start).user / 1e6 };
}

const rows = [];
for (const choice of CHOICES) {
  const runs = [await timed(choice), await timed(choice), await timed(choice)];
  const [{ mesh, report, seconds }] = runs.sort((a, b) => a.seconds - b.seconds);
  const { mean, max } = vertexErrors(mesh, distance);
  const { method, kernel, shape, centres, triangles, watertight, parts } = report;
  const [meanError, largestError, time] = [mean, max, seconds].map((value) => Number(value.toPrecision(2)));
  const tolerance = choice.tolerance ?? 0;
  rows.push({
    method,
    kernel,
    shape,
    tolerance,
    centres,
    meanError,
    largestError,
    seconds: time,
    triangles,
    watertight,
    parts,
  });
}
console.log(`${cloud.positions.length / 3} points, one thread, processor seconds, the best of three runs`);
console.table(rows);
