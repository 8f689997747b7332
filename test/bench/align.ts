// Times `zeroset align` as a whole process: tsx test/bench/align.ts [--large] [--open3d PYTHON]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { writeFileAtomically } from "../../host/files/index.ts";
import { encodeCloud } from "../../src/formats/write.ts";
import { loosened, misplacement, pebble, viewOf } from "../align/views.ts";
import { gaussian, seeded } from "../support/clouds.ts";

const { values: flags } = parseArgs({ options: { large: { type: "boolean" }, open3d: { type: "string" } } });

const CASES = [{ scans: 10, points: 40_000 }, ...(flags.large ? [{ scans: 20, points: 1e6 }] : [])];
const DIAGONAL = 4.4;
const NOISE = 3e-4 * DIAGONAL;
/** The share of the shape that a view keeps. */
const SEEN = 0.425;
const REPORT_USAGE =
  "data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))";

function timed(command, words) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, words, { encoding: "utf8" });
  if (status !== 0) throw error ?? new Error(stderr);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr.trim().split("\n").at(-1));
  const [seconds, cpu] = [(performance.now() - start) / 1e3, (userCPUTime + systemCPUTime) / 1e6];
  return { ...JSON.parse(stdout), seconds: +seconds.toFixed(1), cpu: +cpu.toFixed(1), MB: Math.round(maxRSS / 1024) };
}

function scored({ scans, ...figures }, views) {
  const errors = views.flatMap((view, at) => (scans[at].placed ? [misplacement(view, scans[at].pose, views[0])] : []));
  const { seconds, cpu, MB } = figures;
  return { seconds, cpu, MB, placed: errors.length, error: Math.round((1e6 * Math.max(...errors)) / DIAGONAL) };
}

const folder = mkdtempSync(join(tmpdir(), "zeroset-bench-"));
const rows = {};
try {
  for (const { scans, points } of CASES) {
    const random = seeded(scans);
    const [views, paths] = [[], []];
    for (let seed = 0; seed < scans; seed++) {
      const toward = [gaussian(random), gaussian(random), gaussian(random)];
      const { cloud, pose } = loosened(viewOf(pebble(1), toward, { seed, count: points / SEEN, noise: NOISE }), seed);
      paths.push(join(folder, `${seed}.ply`));
      await writeFileAtomically(paths[seed], (await encodeCloud(cloud, "ply")).chunks);
      views.push({ cloud: { positions: cloud.positions.slice(0, 90_000) }, pose });
    }
    const [name, merged] = [`${scans} × ${points}`, join(folder, "merged.ply")];
    const words = ["--import", REPORT_USAGE, "dist/cli/zeroset.js", "align", ...paths, "-o", merged, "--json"];
    rows[name] = scored(timed(process.execPath, words), views);
    if (!flags.open3d || points > 1e5) continue;
    const peer = timed(flags.open3d, ["test/bench/multiway.py", String(DIAGONAL / 80), merged, ...paths]);
    rows[`${name}: Open3D`] = scored(peer, views);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
console.log(`Aligning: ${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}`);
console.table(rows);
