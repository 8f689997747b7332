import { expect, test } from "vitest";
import { findGround } from "../../src/terrain/ground.ts";
import { bare, draw, sheet } from "../support/clouds.ts";

test.each([0.1, 3])("a large cloud's spikes keep their numbers, on slopes of %s", (slope) => {
  const cloud = bare(
    draw(
      sheet((x, y) => (slope * Math.sin(4 * x + y)) / 4),
      105_000,
    ),
  );
  const spikes = [7, 40_000, 104_999];
  for (const spike of spikes) cloud.positions[3 * spike + 2] += 0.04 + 0.2 * slope;
  const steps = findGround(cloud, { strays: "remove", method: "rbf" });
  let step = steps.next();
  while (!step.done) step = steps.next();
  expect([...step.value.strays]).toEqual(spikes);
  expect(step.value.points).toMatchObject({ used: 104_997, duplicates: 0 });
});
