import { EvenSample } from "../../src/cloud/sample.ts";
import { gatherMesh } from "../../src/mesh/pieced.ts";
import { resolveOptions } from "../../src/options.ts";
import { meshInTiles } from "../../workers/tiled.ts";
import { pool } from "../support/engine.ts";

function shelfInMemory() {
  const runs = new Map();
  const bytesOf = (view) => Buffer.from(view.buffer, view.byteOffset, view.byteLength);
  return {
    append: (name, view) => runs.set(name, Buffer.concat([runs.get(name) ?? Buffer.alloc(0), bytesOf(view)])),
    read: (name, offset, view) => runs.get(name).copy(bytesOf(view), 0, offset),
    remove: (name) => runs.delete(name),
  };
}

/** Meshes a cloud in tiles of a fraction of its points, by a sample of a quarter or so. */
export async function tiled(cloud, given = {}, { fraction = 0.4, simplified = 1e6, control = {} } = {}) {
  const count = cloud.positions.length / 3;
  const sample = new EvenSample({ whole: 0, size: count / 3 });
  sample.add(0, cloud, false);
  const job = {
    sample: sample.cloudOf(0),
    streamed: { count, each: async (take) => take(cloud) },
    options: resolveOptions(given),
    budget: { tilePoints: () => fraction * count, simplified },
    shelf: shelfInMemory(),
    approve: async () => {},
  };
  const { mesh, report } = await meshInTiles(pool, job, control);
  return { mesh: gatherMesh(mesh), pieced: mesh, report };
}
