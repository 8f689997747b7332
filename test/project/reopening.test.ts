import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { bytesSource } from "../../src/formats/common/source.ts";
import { resolveOptions } from "../../src/options.ts";
import { applyEdits, encodeProject, noEdits, readProject } from "../../src/project/project.ts";
import { nodePlatform } from "../../workers/node.ts";
import { fitSurface, meshSurface, restoreSurface } from "../../workers/pipeline.ts";
import { ThreadPool } from "../../workers/pool.ts";
import { sphere, torus, vertexErrors } from "../rbf/shapes.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

const [first, second] = [new ThreadPool(nodePlatform, 1), new ThreadPool(nodePlatform, 2)];
afterAll(() => second.dispose());

test.each([
  {},
  { surface: "open" },
  { method: "hermite", tolerance: 0.001 },
  { method: "mls", kernel: "wendland-c4" },
  { kernel: "gaussian" },
])("a project saved with %o meshes to the same bytes at any detail", async (given) => {
  const cloud = torus.cloud(1500);
  cloud.colors = Uint8Array.from(cloud.positions, (value) => 128 + 100 * value);
  const options = resolveOptions(given);
  const fitted = await fitSurface(first, cloud, options, {});
  const file = encodeProject({ name: "torus", cloud, edits: noEdits(cloud), options, surface: fitted.archive() });
  const project = await readProject(bytesSource("torus.zeroset", Buffer.concat([...file])));
  const restored = await restoreSurface(second, project.surface);

  for (const detail of [{}, { cell: 0.11, offset: 0.02 }]) {
    const before = await meshSurface(first, fitted, cloud, { ...options, ...detail }, {});
    const after = await meshSurface(second, restored, project.cloud, { ...project.options, ...detail }, {});
    for (const part of ["positions", "normals", "triangles", "colors"]) {
      expect(Buffer.from(after.mesh[part].buffer).equals(Buffer.from(before.mesh[part].buffer)), part).toBe(true);
    }
    expect({ ...after.report, seconds: {} }).toEqual({ ...before.report, seconds: {} });
  }
});

describe("files of version 1 stay readable", () => {
  test.each([
    ["sphere", true, 200],
    ["hermite", true, 200],
    ["dome", false, 48],
  ])("%s", async (name, closed, used) => {
    const bytes = readFileSync(`test/project/version-1/${name}.zeroset`);
    expect(bytes.readUInt32LE(8)).toBe(1);
    const project = await readProject(bytesSource(name, bytes));
    expect(project).toMatchObject({ name, options: { cell: 0.1 } });
    expect(project.cloud.positions.length).toBe(600);
    const cloud = applyEdits(project.cloud, project.edits);
    const { mesh, report } = await meshSurface(
      first,
      await restoreSurface(first, project.surface),
      cloud,
      project.options,
      {},
    );
    checkMesh(mesh, { closed, parts: 1, euler: closed ? 2 : 1 });
    expect(vertexErrors(mesh, sphere.distance).mean).toBeLessThan(0.005);
    expect(report.points.used).toBe(used);
    expect(mesh.colors.every((value) => value === 200)).toBe(true);
  });
});
