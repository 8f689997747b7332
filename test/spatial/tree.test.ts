import { expect, test } from "vitest";
import { Integers, Vectors } from "../../src/compute/span.ts";
import { withWorkspace } from "../../src/compute/workspace.ts";
import { buildGraph, LINKS } from "../../src/spatial/graph.ts";
import { indexPositions, spreadSubset } from "../../src/spatial/tree.ts";
import { gaussian, seeded } from "../support/clouds.ts";
import { pool } from "../support/engine.ts";

const FRAME = { origin: [0, 0, 0], scale: 1 };
const layouts = {
  scattered: (random) => [random(), random(), random()],
  flat: (random) => [random(), random(), 0],
  lattice: (random) => [0, 1, 2].map(() => Math.floor(6 * random())),
  "one place": () => [1, 2, 3],
  "clusters of every size": (random) => {
    const size = 10 ** Math.floor(-5 * random());
    return [0, 1, 2].map(() => size * (3 + gaussian(random) / 9));
  },
  "a shell round the queries": (random) => {
    const direction = [0, 1, 2].map(() => gaussian(random));
    return direction.map((value) => (50 * value) / Math.hypot(...direction));
  },
};

const distance = (points, a, others, b) =>
  Math.hypot(...[0, 1, 2].map((axis) => points[4 * a + axis] - others[4 * b + axis]));

test.each(Object.keys(layouts).flatMap((name) => [1, 17, 700, 20_000].map((count) => [name, count])))(
  "finds what brute force finds: %s, %i points",
  (name, count) =>
    withWorkspace(pool, {}, async (work) => {
      const random = seeded(count);
      const positions = Float64Array.from(
        Array.from({ length: count }, () => layouts[name](random)).flat(),
        Math.fround,
      );
      const tree = await indexPositions(work, FRAME, positions);
      const points = tree.points.view;
      const order = tree.order.view;
      expect(new Set(order).size).toBe(count);
      expect(
        order.every((source, point) =>
          [0, 1, 2].every((axis) => points[4 * point + axis] === positions[3 * source + axis]),
        ),
      ).toBe(true);

      const own = Array.from({ length: 12 }, (_, query) => [
        ...points.subarray(4 * (query % count), 4 * (query % count) + 4),
      ]);
      const queries = Float32Array.from([...own, ...own.map(() => [random(), random(), 2 * random(), 0])].flat());
      for (const wanted of [1, 11, 48]) {
        const nearest = work.allocate(Integers, wanted * 24);
        await work.each("findNearest", 24, 24, tree, work.copy(Vectors, queries), wanted, nearest);
        for (let query = 0; query < 24; query++) {
          const found = [...nearest.view.subarray(wanted * query, wanted * (query + 1))].filter((point) => point >= 0);
          const truth = Float64Array.from(order, (_, point) => distance(points, point, queries, query)).sort();
          expect(new Set(found).size).toBe(Math.min(wanted, count));
          const misses = found.filter(
            (point, rank) => Math.abs(distance(points, point, queries, query) - truth[rank]) > 3e-5 * truth[rank],
          );
          expect(misses).toEqual([]);
        }
      }
    }),
);

test.each(Object.keys(layouts))("a graph links each point to those that brute force finds: %s", (name) =>
  withWorkspace(pool, {}, async (work) => {
    const [count, random] = [3001, seeded(5)];
    const positions = Float64Array.from(Array.from({ length: count }, () => layouts[name](random)).flat());
    const graph = await buildGraph(work, await indexPositions(work, FRAME, positions));
    const [points, links, reaches, normals] = [graph.tree.points, graph.links, graph.reaches, graph.normals].map(
      (span) => span.view,
    );
    for (let point = 0; point < count; point += 43) {
      const truth = Float64Array.from(reaches, (_, other) => distance(points, point, points, other)).sort();
      const found = [...links.subarray(LINKS * point, LINKS * (point + 1))];
      const lengths = [...found.map((other) => distance(points, point, points, other)), reaches[point]];
      const wanted = [...truth.subarray(1, LINKS + 1), truth[LINKS]];
      expect(new Set(found).size).toBe(LINKS);
      expect(lengths.filter((length, rank) => Math.abs(length - wanted[rank]) > 5e-5 * wanted[rank])).toEqual([]);
      if (name === "flat") expect(Math.abs(normals[4 * point + 2])).toBeCloseTo(1, 5);
    }
  }),
);

test("a spread subset leaves no point far from a chosen one, and no two chosen ones together", () =>
  withWorkspace(pool, {}, async (work) => {
    const side = 200;
    const grid = Float64Array.from(
      { length: 3 * side * side },
      (_, at) => [Math.floor(at / 3) % side, Math.floor(at / 3 / side), 0][at % 3],
    );
    const tree = await indexPositions(work, FRAME, grid);
    const { list, count } = await spreadSubset(work, tree, Uint8Array.of(9), 31);
    const points = tree.points.view;
    const chosen = new Set(
      [...list.view.subarray(0, count)].map((point) => points[4 * point] + 1000 * points[4 * point + 1]),
    );
    const around = (key, steps) => steps.flatMap((x) => steps.filter((y) => chosen.has(key + x + 1000 * y))).length;
    const keys = Array.from({ length: side * side }, (_, point) => grid[3 * point] + 1000 * grid[3 * point + 1]);
    expect(keys.filter((key) => around(key, [-2, -1, 0, 1, 2]) === 0)).toEqual([]);
    expect([...chosen].filter((key) => around(key, [-1, 0, 1]) > 1)).toEqual([]);
  }));
