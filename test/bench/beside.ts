// Times this build and another in turn, as whole processes: tsx test/bench/beside.ts OTHER_CHECKOUT [CLOUD...] [--runs N] [--only PATTERN]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { writeCloud } from "./rippled-ball.ts";

const { values, positionals } = parseArgs({
  options: { runs: { type: "string", default: "5" }, only: { type: "string", default: "" } },
  allowPositionals: true,
});
const [other, ...clouds] = positionals;
if (!other) throw new Error("Name the folder of another checkout that has been built.");
const folder = mkdtempSync(join(tmpdir(), "zeroset-bench-"));

/** Each gives the flags for a mesh of so many triangles, and the stage to time if not the whole process. */
const TRIALS = {
  whole: { format: "ply" },
  "whole, one thread": { format: "ply", flags: () => ["--threads", "1"] },
  "write GLB": { format: "glb", stage: "write" },
  "write 3MF": { format: "3mf", stage: "write" },
  "simplify to a tenth": { format: "ply", stage: "decimate", flags: (count) => ["--triangles", Math.ceil(count / 10)] },
};

function run(root, cloud, { format, stage, flags }, count) {
  const mesh = join(folder, `mesh.${format}`);
  const words = [
    join(root, "dist/cli/zeroset.js"),
    "reconstruct",
    cloud,
    "-o",
    mesh,
    "--json",
    ...(flags?.(count) ?? []),
  ];
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(process.execPath, words, { encoding: "utf8" });
  const whole = (performance.now() - start) / 1000;
  if (status !== 0) throw error ?? new Error(stderr);
  rmSync(mesh);
  const report = JSON.parse(stdout);
  return { seconds: stage ? report.seconds[stage] : whole, triangles: report.triangles };
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const rounded = (number) => Number(number.toPrecision(3));

function compare(cloud) {
  const roots = [".", other];
  const counts = roots.map((root) => run(root, cloud, TRIALS.whole).triangles);
  const trials = Object.entries(TRIALS).filter(([name]) => name.match(values.only));
  // The runs take turns, so that a slow spell of the machine falls on all alike.
  const rounds = Array.from({ length: Number(values.runs) }, () =>
    trials.map(([, trial]) => roots.map((root, build) => run(root, cloud, trial, counts[build]).seconds)),
  );
  const rows = trials.map(([name, { stage }], trial) => {
    const [own, theirs] = [0, 1].map((build) => median(rounds.map((round) => round[trial][build])));
    const rates = stage && {
      "M triangles/s": rounded(counts[0] / own / 1e6),
      "other's": rounded(counts[1] / theirs / 1e6),
    };
    return [name, { seconds: rounded(own), other: rounded(theirs), "times as fast": rounded(theirs / own), ...rates }];
  });
  console.log(`${basename(cloud)}: ${counts[0]} triangles, and ${counts[1]} from the other build`);
  console.table(Object.fromEntries(rows));
}

try {
  console.log(
    `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}, medians of ${values.runs}`,
  );
  const recipes = { "clean.ply": { points: 1e6, normals: true }, "noisy.ply": { points: 1e6, noise: 2e-4 } };
  for (const [name, recipe] of clouds.length > 0 ? [] : Object.entries(recipes)) {
    await writeCloud(join(folder, name), recipe);
    clouds.push(join(folder, name));
  }
  for (const cloud of clouds) compare(cloud);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
