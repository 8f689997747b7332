import { expect, test } from "vitest";
import { ball, draw, withNormals } from "../support/clouds.ts";
import { errorOf, fromUnitSphere, reconstruct } from "../support/engine.ts";

test("triangles straddle a curved surface, unless the cell is given", async () => {
  const cloud = withNormals(draw(ball(), 3000));
  const lifted = await reconstruct(cloud);
  const plain = await reconstruct(cloud, { cell: lifted.report.cell });
  const lossOf = ({ report }) => Math.abs(1 - report.volume / ((4 / 3) * Math.PI));
  expect(lossOf(lifted)).toBeLessThan(lossOf(plain) / 4);
  expect(errorOf(plain.mesh, fromUnitSphere).mean).toBeLessThan(errorOf(lifted.mesh, fromUnitSphere).mean / 4);
});
