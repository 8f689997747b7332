import { describe, expect, test } from "vitest";
import { resolveOptions } from "../../src/options.ts";
import { nodePlatform } from "../../workers/node.ts";
import { meshSurface, restoreSurface } from "../../workers/pipeline.ts";
import { ThreadPool } from "../../workers/pool.ts";
import { crossingPairs, distanceTo, facesOf, leastAngle } from "../mesh/support.ts";
import { ball, bare, box, draw, ring, withNormals } from "../support/clouds.ts";
import { errorOf, pool, reconstruct } from "../support/engine.ts";
import { checkMesh } from "../support/mesh-invariants.ts";

const SOLID = { closed: true, parts: 1, euler: 2 };
const REACH = [1, 0.7, 0.5];
const spin = ([x, y, z], angle) => [
  y * Math.cos(angle) - z * Math.sin(angle),
  y * Math.sin(angle) + z * Math.cos(angle),
  x,
];
/** Off the grid's axes. */
const turn = (point) => spin(spin(spin(point, 0.5), 0.9), 0.3);
const turned = (shape) => (random) => {
  const { point, normal } = shape(random);
  return { point: turn(point), normal: turn(normal) };
};
const SIGNS = [-1, 1];
const corners = SIGNS.flatMap((x) => SIGNS.flatMap((y) => SIGNS.map((z) => turn([x, y * REACH[1], z * REACH[2]]))));
const alongEdges = Array.from({ length: 40 }, (_, step) =>
  turn([step / 21 - 0.95, step & 1 ? REACH[1] : -REACH[1], step & 2 ? REACH[2] : -REACH[2]]),
);
const meanDistance = (mesh, points) => points.map(distanceTo(mesh)).reduce((sum, one) => sum + one) / points.length;

describe("a box, whose points are 0.04 apart", () => {
  const cloud = bare(draw(turned(box(REACH)), 8000));

  test("has its edges and corners, in few triangles and no slivers", async () => {
    const { mesh, report } = await reconstruct(cloud);
    checkMesh(mesh, SOLID);
    expect(meanDistance(mesh, alongEdges)).toBeLessThan(1e-4);
    expect(meanDistance(mesh, corners)).toBeLessThan(2e-3);
    expect(report.volume).toBeCloseTo(2.8, 3);
    expect(report.triangles).toBeLessThan(2500);
    expect(facesOf(mesh).filter((face) => leastAngle(face) < 10).length).toBeLessThan(0.005 * report.triangles);
    expect(crossingPairs(mesh)).toBe(0);
  });

  test("is rounded if that is asked for", async () => {
    const { mesh } = await reconstruct(cloud, { edges: "smooth" });
    expect(meanDistance(mesh, alongEdges)).toBeGreaterThan(4e-3);
  });

  test.each([{ triangles: 60 }, { deviation: 0.002 }])("keeps them with %o", async (options) => {
    const { mesh, report } = await reconstruct(cloud, options);
    checkMesh(mesh, SOLID);
    expect(report.triangles).toBeLessThanOrEqual(60);
    expect(meanDistance(mesh, [...alongEdges, ...corners])).toBeLessThan(2e-3);
  });

  test.each([-0.1, -0.01, 0.01, 0.1])("does not cross itself at an offset of %d", async (offset) => {
    const { mesh } = await reconstruct(cloud, { offset });
    checkMesh(mesh, { closed: true });
    expect(crossingPairs(mesh)).toBe(0);
  });

  test("is the same from its archive", async () => {
    const { mesh, surface } = await reconstruct(cloud);
    const restored = await restoreSurface(pool, surface.archive());
    expect((await meshSurface(pool, restored, cloud, resolveOptions(), {})).mesh).toEqual(mesh);
  });
});

test("a noisy box has edges that are truer than its points, on any number of threads", async () => {
  const cloud = bare(draw(turned(box(REACH)), 16_000, { noise: 0.005 }));
  const { mesh } = await reconstruct(cloud);
  checkMesh(mesh, SOLID);
  expect(meanDistance(mesh, alongEdges)).toBeLessThan(0.002);
  expect(crossingPairs(mesh)).toBe(0);
  const threads = new ThreadPool(nodePlatform, 3);
  try {
    expect((await reconstruct(cloud, {}, {}, threads)).mesh).toEqual(mesh);
  } finally {
    await threads.dispose();
  }
});

test("a can's round rims are sharp", async () => {
  const can = (random) => {
    const [angle, isWall] = [2 * Math.PI * random(), random() < 2 / 3];
    const [radius, z] = isWall ? [0.5, random() - 0.5] : [0.5 * Math.sqrt(random()), random() < 0.5 ? -0.5 : 0.5];
    return { point: turn([radius * Math.cos(angle), radius * Math.sin(angle), z]) };
  };
  const { mesh } = await reconstruct(bare(draw(can, 6000)));
  const rim = Array.from({ length: 30 }, (_, step) => turn([0.5 * Math.cos(step), 0.5 * Math.sin(step), 0.5]));
  checkMesh(mesh, SOLID);
  expect(meanDistance(mesh, rim)).toBeLessThan(5e-4);
});

test("the concave edge of an open corner is sharp", async () => {
  const nook = (random) => {
    const [along, across] = [2 * random() - 1, random()];
    return { point: turn(random() < 0.5 ? [along, across, 0] : [along, 0, across]) };
  };
  const { mesh } = await reconstruct(bare(draw(nook, 5000)), { surface: "open" });
  const edge = Array.from({ length: 17 }, (_, step) => turn([step / 10 - 0.8, 0, 0]));
  checkMesh(mesh, { closed: false, parts: 1, euler: 1 });
  expect(meanDistance(mesh, edge)).toBeLessThan(1e-4);
});

test.each([
  ["a ball", ball(), 0.02],
  ["a thin ring", ring(0.12), 0],
  ["a noisy ring", ring(0.2), 0.008],
])("%s gains no creases", async (_name, shape, noise) => {
  const { surface } = await reconstruct(bare(draw(shape, 6000, { noise })));
  expect(Object.keys(surface.archive().arrays)).not.toContain("creaseBalls");
});

test("a plate half a spacing thick keeps the two sides that its normals tell apart", async () => {
  const { mesh, report } = await reconstruct(withNormals(draw(turned(box([1, 1, 0.0125])), 3200)));
  checkMesh(mesh, SOLID);
  expect(report.volume / 0.1).toBeCloseTo(1, 1);
  const up = turn([0, 0, 1]);
  const height = (point) => Math.abs(point.reduce((sum, value, axis) => sum + value * up[axis], 0));
  expect(errorOf(mesh, height).most).toBeLessThan(0.014);
  expect(crossingPairs(mesh)).toBe(0);
});
