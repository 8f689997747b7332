import { expect, test } from "vitest";
import { crossingPairs } from "../mesh/support.ts";
import { bare, box, draw } from "../support/clouds.ts";
import { reconstruct } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

test.each([0.02, 0.11, 0.3])(
  "two slabs grown by %d toward each other leave no specks and no crossings",
  async (offset) => {
    const slab = (seed, height) =>
      draw(box([1, 0.7, 0.2]), 3000, { seed }).map(({ point: [x, y, z] }) => ({
        point: [x, y, z + height + 0.03 * height * x],
      }));
    const { mesh, report } = await reconstruct(bare([...slab(1, 0.31), ...slab(2, -0.31)]), {
      offset,
      surface: "closed",
      triangles: 1500,
    });
    checkMesh(mesh, { closed: true });
    expect(report.parts).toBe(offset < 0.1 ? 2 : 1);
    expect(crossingPairs(mesh)).toBe(0);
  },
);
