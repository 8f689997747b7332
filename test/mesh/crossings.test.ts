import fc from "fast-check";
import { expect, test } from "vitest";
import { countCrossings, untangleMesh } from "../../src/mesh/crossings.ts";
import { seeded } from "../formats/support/files.ts";
import { torus } from "../formats/support/meshes.ts";
import { pool } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";
import { crossingPairs, onHeap } from "./support.ts";

/** A torus with one vertex in twenty thrown over its neighbours. */
function crumpled(seed) {
  const [mesh, random] = [torus(36, 14), seeded(seed)];
  for (let at = 0; at < mesh.positions.length; at += 3) {
    const reach = random() < 0.05 ? 0.5 : 0.01;
    for (let axis = 0; axis < 3; axis++) mesh.positions[at + axis] += reach * (random() - 0.5);
  }
  return mesh;
}

test("crossings are counted as exact predicates count them, and are then undone", () => {
  const property = fc.asyncProperty(fc.nat(), async (seed) => {
    const mesh = crumpled(seed);
    const pairs = crossingPairs(mesh);
    fc.pre(pairs > 0);
    const mended = await onHeap(pool, mesh, async (work, copy) => {
      expect(await countCrossings(work, copy)).toBe(pairs);
      expect(await untangleMesh(work, copy)).toBe(0);
      return copy;
    });
    checkMesh(mended, { closed: true, parts: 1, euler: 0 });
    expect(crossingPairs(mended)).toBe(0);
  });
  return fc.assert(property, { seed: 2, numRuns: 10 });
});
