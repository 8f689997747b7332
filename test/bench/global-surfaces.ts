// One global function beside the default, on clouds with little in them: few points, holes, and slices.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readCloud, reconstruct, writeMesh } from "../../index.ts";
import { selectPoints } from "../../src/cloud/select.ts";
import { scoreMesh, writeCloud } from "./rippled-ball.ts";

const CLOUDS = {
  sparse: { points: 2000, keep: () => true },
  holes: { points: 15_000, keep: (...point) => Math.max(...point) < 0.95 * Math.hypot(...point) },
  slices: { points: 300_000, keep: (_x, _y, z) => Math.abs((((z + 2) / 0.1) % 1) - 0.5) < 0.015 },
};
const CHOICES = { default: {}, global: { method: "global" }, "global, 0.002": { method: "global", tolerance: 0.002 } };

const folder = mkdtempSync(join(tmpdir(), "zeroset-bench-"));
const path = join(folder, "file.ply");
const rows = {};
try {
  for (const [name, { points, keep }] of Object.entries(CLOUDS)) {
    await writeCloud(path, { points });
    const { cloud } = await readCloud(path);
    const marks = new Uint8Array(points).map((_, at) => keep(...cloud.positions.subarray(3 * at, 3 * at + 3)));
    for (const [label, choice] of Object.entries(CHOICES)) {
      const start = process.cpuUsage();
      const { mesh, report } = await reconstruct(selectPoints(cloud, marks), { ...choice, surface: "closed" });
      const seconds = Number((process.cpuUsage(start).user / 1e6).toPrecision(2));
      await writeMesh(path, mesh);
      const { centres, parts } = report;
      rows[`${name}: ${label}`] = { points: report.points.given, centres, ...scoreMesh(path), parts, seconds };
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
console.log("Errors are in millionths of the diagonal, and seconds are the processor's.");
console.table(rows);
