// Times the built command as a whole process, stage by stage: tsx test/bench/engine.ts [--large] [--huge]
// [--open3d PYTHON] [--only PATTERN] [--runs N]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { scoreMesh, writeCloud } from "./rippled-ball.ts";

const { values: flags } = parseArgs({
  options: {
    large: { type: "boolean" },
    huge: { type: "boolean" },
    open3d: { type: "string" },
    only: { type: "string", default: "" },
    runs: { type: "string", default: "3" },
  },
});

/** `depth` is the octree depth for Poisson. */
const CASES = {
  "100k, normals": { points: 1e5, normals: true, depth: 8 },
  "100k": { points: 1e5, depth: 8 },
  "200k, noisy": { points: 2e5, noise: 5e-4, depth: 8 },
  "1M, normals": { points: 1e6, normals: true, depth: 10 },
  "1M": { points: 1e6, depth: 10 },
  "1M, one thread": { points: 1e6, threads: 1 },
  ...(flags.large && {
    "10M": { points: 1e7 },
    "10M, one thread": { points: 1e7, threads: 1 },
    "10M, noisy": { points: 1e7, noise: 1e-4 },
    "20M": { points: 2e7 },
  }),
  ...(flags.huge && { "100M": { points: 1e8, runs: 1 } }),
};

const REPORT_MEMORY = "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";
const folder = mkdtempSync(join(tmpdir(), "zeroset-bench-"));
const [cloud, mesh] = [join(folder, "cloud.ply"), join(folder, "mesh.ply")];

function timed(command, words) {
  rmSync(mesh, { force: true });
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, words, { encoding: "utf8" });
  if (status !== 0) throw error ?? new Error(stderr);
  return { seconds: Number(((performance.now() - start) / 1000).toFixed(2)), stdout, stderr };
}

const [totals, stages] = [{}, {}];
try {
  for (const [name, trial] of Object.entries(CASES)) {
    if (!name.match(flags.only)) continue;
    const { depth, threads = availableParallelism(), runs: count = flags.runs, ...recipe } = trial;
    await writeCloud(cloud, recipe);
    const words = ["--import", REPORT_MEMORY, "dist/cli/zeroset.js", "reconstruct", cloud, "-o", mesh, "--json"];
    const runs = Array.from({ length: Number(count) }, () =>
      timed(process.execPath, [...words, "--threads", String(threads)]),
    );
    const { seconds, stdout, stderr } = runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];
    totals[name] = { seconds, MB: Math.round(Number(stderr.trim().split("\n").at(-1)) / 1024), ...scoreMesh(mesh) };
    stages[name] = Object.fromEntries(
      Object.entries(JSON.parse(stdout).seconds).map(([stage, time]) => [stage, Number(time.toFixed(2))]),
    );
    if (!flags.open3d || !depth) continue;
    const peer = timed(flags.open3d, ["test/bench/poisson.py", cloud, mesh, String(depth)]);
    totals[`${name}: Open3D`] = { seconds: peer.seconds, ...scoreMesh(mesh) };
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
console.log(
  `Reconstruction: ${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}, the median of ${flags.runs} runs`,
);
console.table(totals);
console.table(stages);
