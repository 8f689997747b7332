// Times the readers, the writers and decimation, each through a file on disk: tsx test/bench/formats.ts [POINTS]
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readCloudFiles, writeFileAtomically } from "../../host/files/index.ts";
import { simplifyMesh } from "../../src/finish/simplify.ts";
import { encodeCloud, encodeMesh, MESH_FORMATS } from "../../src/formats/write.ts";
import { nodePlatform } from "../../workers/node.ts";
import { ThreadPool } from "../../workers/pool.ts";
import { concat, e57, lasHeader, lasRecord, pcd, seeded } from "../formats/support/files.ts";
import { painted, torus } from "../formats/support/meshes.ts";
import { onHeap } from "../mesh/support.ts";

const count = Number(process.argv[2] ?? 2_000_000);
const RUNS = 3;
const folder = mkdtempSync(join(tmpdir(), "zeroset-bench-"));

async function report(label: string, items: number, noun: string, path: string | null, work: () => Promise<unknown>) {
  const seconds: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    await work();
    seconds.push((performance.now() - start) / 1000);
  }
  const rate = items / seconds.sort((a, b) => a - b)[RUNS >> 1] / 1e6;
  const size = path ? `${(statSync(path).size / 1e6).toFixed(0).padStart(5)} MB` : "";
  console.log(`${label.padEnd(40)}${rate.toFixed(1).padStart(6)} million ${noun}/s${size}`);
}

async function timeReading(label: string, name: string, chunks: Iterable<Uint8Array>, points = count) {
  const path = join(folder, name);
  writeFileSync(path, concat(chunks));
  await report(`read ${label}`, points, "points", path, async () => {
    const { cloud } = await readCloudFiles([path]);
    if (cloud.positions.length !== 3 * points) throw new Error(`${name} gave ${cloud.positions.length / 3} points.`);
  });
  rmSync(path);
}

try {
  console.log(`Formats: ${count} points, the median of ${RUNS} runs`);
  const random = seeded(1);
  const positions = new Float64Array(3 * count).map(() => Math.round(2e8 * (random() - 0.5)) / 1e6);
  const normals = new Float32Array(3 * count).map(() => (random() < 0.5 ? -1 : 1) / Math.sqrt(3));
  const colors = new Uint8Array(3 * count).map(() => 256 * random());
  const floats = positions.map(Math.fround);
  const encoded = async (...given: Parameters<typeof encodeCloud>) => (await encodeCloud(...given)).chunks;
  await timeReading("binary PLY, x y z", "a.ply", await encoded({ positions: floats }, "ply"));
  await timeReading(
    "binary PLY, normals and colours",
    "a.ply",
    await encoded({ positions: floats, normals, colors }, "ply"),
  );

  // The slow writers of the tests make one block, which is repeated or read as it is.
  const block = Array.from({ length: Math.min(count, 200_000) }, (_, point) => [
    ...positions.subarray(3 * point, 3 * point + 3),
  ]);
  const repeats = Math.floor(count / block.length);
  const records = concat(
    block.map((point) => lasRecord({ steps: point.map((value) => 1000 * value), color: [900, 800, 700], class: 2 }, 3)),
  );
  const total = repeats * block.length;
  await timeReading("LAS, colours", "a.las", [lasHeader(total, 3), ...Array(repeats).fill(records)], total);
  await timeReading("text, x y z", "a.xyz", await encoded({ positions }, "xyz"));
  await timeReading("text, x y z to 17 digits", "a.xyz", await encoded({ positions: floats }, "xyz"));
  await timeReading("text, normals and colours", "a.xyz", await encoded({ positions, normals, colors }, "xyz"));
  await timeReading("ASCII PLY, x y z", "a.ply", await encoded({ positions }, "ply", { ascii: true }));
  const axes = [..."xyz"].map((name, axis) => ({
    name,
    type: "Float32" as const,
    values: block.map((point) => point[axis]),
  }));
  await timeReading("compressed PCD", "a.pcd", [pcd(axes, "binary_compressed")], block.length);
  const fields = axes.map(({ name, values }) => ({ name: `cartesian${name.toUpperCase()}`, values }));
  await timeReading("E57", "a.e57", [e57([{ fields }], 20_000)], block.length);

  const side = Math.round(Math.sqrt(count / 8));
  const mesh = painted(torus(2 * side, side));
  const triangles = mesh.triangles.length / 3;
  for (const format of MESH_FORMATS) {
    const path = join(folder, `mesh.${format}`);
    await report(`write ${format.toUpperCase()}`, triangles, "triangles", path, async () => {
      rmSync(path, { force: true });
      await writeFileAtomically(path, (await encodeMesh(mesh, format, { isStreamed: true })).chunks);
    });
  }
  const pool = new ThreadPool(nodePlatform);
  await report("decimate to a tenth", triangles, "triangles", null, () =>
    onHeap(pool, mesh, (work, full) => simplifyMesh(work, full, Math.ceil(triangles / 10))),
  ).finally(() => pool.dispose());
} finally {
  rmSync(folder, { recursive: true, force: true });
}
