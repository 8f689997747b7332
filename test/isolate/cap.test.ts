import fc from "fast-check";
import { expect, test } from "vitest";
import { fillOutlines } from "../../src/isolate/cap.ts";

function outlinesOf(loops) {
  const [places, edges] = [[], []];
  for (const loop of loops) {
    const start = places.length / 2;
    places.push(...loop.flat());
    edges.push(...loop.map((_, at) => [start + at, start + ((at + 1) % loop.length)]));
  }
  return { places, edges };
}

const star = (radii, turn = 1) =>
  radii.map((radius, at) =>
    [Math.cos, Math.sin].map((wave) => radius * wave((turn * 2 * Math.PI * at) / radii.length)),
  );

/** The triangles' edges that no other triangle has the other way round. */
function borderOf(triangles) {
  const edges = triangles.map((from, at) => [from, triangles[at % 3 === 2 ? at - 2 : at + 1]]);
  const all = new Set(edges.map(String));
  return edges.filter(([from, to]) => !all.has(String([to, from]))).sort();
}

test("jagged outlines with a hole and an island are filled exactly once", () => {
  const radii = (min, max) =>
    fc.array(fc.double({ min, max, noNaN: true }), { minLength: 8, maxLength: 80, size: "max" });
  fc.assert(
    fc.property(radii(5, 9), radii(2, 4), radii(0.2, 1), (outer, hole, island) => {
      const { places, edges } = outlinesOf([star(outer), star(hole, -1), star(island)]);
      const triangles = fillOutlines(places, edges);
      expect(borderOf(triangles)).toEqual(edges.toSorted());
      for (let at = 0; at < triangles.length; at += 3) {
        const [[ax, ay], [bx, by], [cx, cy]] = triangles.slice(at, at + 3).map((point) => places.slice(2 * point));
        expect((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)).toBeGreaterThan(-1e-12);
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("an outline that crosses itself is still closed", () => {
  const { places, edges } = outlinesOf([star([1, 1, 1, 1, 1], 2)]);
  expect(borderOf(fillOutlines(places, edges))).toEqual(edges.toSorted());
});
