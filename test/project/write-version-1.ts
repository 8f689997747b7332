// How the files in version-1 were made: `npx tsx test/project/write-version-1.ts`. They stand for projects that users
// have saved, so once a release has written this version they are never written again.

import { writeFileAtomically } from "../../host/files/write.ts";
import { resolveOptions } from "../../src/options.ts";
import { applyEdits, encodeProject, noEdits } from "../../src/project/project.ts";
import { nodePlatform } from "../../workers/node.ts";
import { fitSurface } from "../../workers/pipeline.ts";
import { ThreadPool } from "../../workers/pool.ts";
import { sphere } from "../rbf/shapes.ts";

const pool = new ThreadPool(nodePlatform, 1);

async function write(name, cloud, given, removes = (_z) => false) {
  const edits = noEdits(cloud);
  edits.removed = edits.removed.map((_, point) => (removes(cloud.positions[3 * point + 2]) ? 1 : 0));
  const options = resolveOptions({ cell: 0.1, ...given });
  const surface = (await fitSurface(pool, applyEdits(cloud, edits), options, {})).archive();
  await writeFileAtomically(
    `test/project/version-1/${name}.zeroset`,
    encodeProject({ name, cloud, edits, options, surface }),
  );
}

const cloud = { ...sphere.cloud(200), colors: new Uint8Array(600).fill(200) };
await write("sphere", cloud, {});
await write("hermite", cloud, { method: "hermite", kernel: "gaussian", tolerance: 0.002 });
await write("dome", cloud, { surface: "terrain" }, (z) => z < 0.5);
