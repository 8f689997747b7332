import { expect, test } from "vitest";
import { bare, box, draw, tapered } from "../support/clouds.ts";
import { reconstruct } from "../support/engine.ts";
import { checkMesh, describeMesh } from "../support/mesh-invariants.ts";

test("pinholes in the knife edge of a lens are closed and counted", async () => {
  const { positions } = tapered((x, y) => 0.1 * (1 - x * x - y * y), 6000);
  const normals = Float32Array.from(positions, (value, at) => (at % 3 === 2 ? Math.sign(value) : 0.2 * value));
  const [kept, tidied] = [
    await reconstruct({ positions, normals }, { normals: "keep", edges: "smooth", strays: "keep" }),
    await reconstruct({ positions, normals }, { normals: "keep", edges: "smooth" }),
  ];
  expect(describeMesh(kept.mesh).euler).toBeLessThan(0);
  expect(tidied.report.tunnels).toBeGreaterThan(0);
  checkMesh(tidied.mesh, { closed: true, parts: 1, euler: 2 });
  expect(tidied.report.volume).toBeCloseTo(0.1 * Math.PI, 2);
});

test("a true hole three spacings wide stays", async () => {
  const wall = (random) => {
    const turn = 2 * Math.PI * random();
    return { point: [0.04 * Math.cos(turn), 0.04 * Math.sin(turn), 0.2 * random() - 0.1] };
  };
  const plate = draw(box([1, 1, 0.1]), 16_000, { keep: ([x, y]) => Math.hypot(x, y) > 0.04 });
  const { mesh, report } = await reconstruct(bare([...plate, ...draw(wall, 85)]));
  checkMesh(mesh, { closed: true, parts: 1, euler: 0 });
  expect(report.tunnels).toBe(0);
});
