import { expect, test } from "vitest";
import { findEnvelope } from "../../src/prepare/envelope.ts";
import { measureEdge } from "../../src/prepare/profiles.ts";
import { ball, draw, ring, seeded } from "../support/clouds.ts";

const envelopeOf = (samples, reach) =>
  findEnvelope(Float32Array.from(samples.flatMap(({ point }) => [...point, 0])), reach);

function insideAt(samples, reach, place) {
  const { volume, inside, corner, cell } = envelopeOf(samples, reach);
  return volume.sample(inside, ...place.map((value, axis) => (value - corner[axis]) / cell));
}

test("a wall with a seventh of the others' points still keeps the outside out", () => {
  const random = seeded(2);
  const shell = draw(ball(), 30_000, { noise: 0.08, keep: ([, , z]) => z < 0.7 || random() < 1 / 7 });
  expect(insideAt(shell, 0.1, [0, 0, 0])).toBeCloseTo(1);
});

test("a true opening lets it in", () => {
  expect(insideAt(draw(ball(), 30_000, { noise: 0.08, keep: ([, , z]) => z < 0.7 }), 0.1, [0, 0, 0])).toBeCloseTo(0);
  expect(insideAt(draw(ring(), 30_000, { noise: 0.08 }), 0.1, [0, 0, 0])).toBeCloseTo(0);
});

test("a doubled sheet that is thinner than the grid is not taken for a filled cloud", () => {
  const doubled = [1, 1.03].flatMap((radius, seed) => draw(ball(radius), 15_000, { seed }));
  expect(measureEdge(envelopeOf(doubled, 0.1)).isThin).toBe(true);
  const filled = draw((random) => ball(Math.cbrt(random()))(random), 30_000);
  expect(measureEdge(envelopeOf(filled, 0.07)).isThin).toBe(false);
});
