import { mkdirSync, readdirSync } from "node:fs";
import { describeMesh } from "../support/mesh-invariants.ts";
import { expect, readObj, test, torusRows, writeInput } from "./support.ts";

const POINTS = 450 * 160;

// The server is started with the test's environment. This budget holds fewer than the torus's points.
test.use({
  page: async ({ page }, use, info) => {
    const before = { ...process.env };
    mkdirSync(info.outputPath("temporary"), { recursive: true });
    Object.assign(process.env, { ZEROSET_MEMORY: "192M", TMPDIR: info.outputPath("temporary") });
    await use(page);
    process.env = before;
  },
});

test("a scan too large to hold opens as a sample, and is exported from every point with its edits", async ({
  app,
  page,
}, info) => {
  const rows = torusRows(450, 160).map((row) => row.slice(0, 3));
  await app.open(writeInput("large.xyz", rows));
  expect(await app.count("Scan", "sampled from")).toBe(POINTS);
  const sampled = await app.count("Scan", "points");
  expect(sampled).toBeLessThan(POINTS / 2);
  await expect(page.getByText("this is an even sample")).toBeVisible();
  const pointsUsed = async () =>
    Number(/from ([\d,]+) points/.exec(await page.getByText(/triangles from/).textContent())[1].replaceAll(",", ""));

  await app.reconstruct();
  const whole = readObj(await app.exported("OBJ"));
  expect(await pointsUsed()).toBe(POINTS);
  expect(describeMesh(whole)).toMatchObject({ rim: 0, parts: 1, euler: 0 });

  await page.keyboard.press("5");
  await page.keyboard.press("c");
  await page.getByRole("slider", { name: "Right of the clip box" }).focus();
  for (let step = 0; step < 20; step++) await page.keyboard.press("ArrowLeft");
  await app.press("Crop");
  const cropped = await app.count("Scan", "points");
  expect(cropped).toBeLessThan(0.95 * sampled);
  await page.keyboard.press("b");
  await app.drag([0.12, 0.17], [0.88, 0.47]);
  await expect(page.getByText(/points selected/)).toBeVisible();
  await page.keyboard.press("Delete");
  const share = (await app.count("Scan", "points")) / sampled;
  expect(share * sampled).toBeLessThan(0.95 * cropped);
  await app.exported("OBJ");
  expect(Math.abs((await pointsUsed()) / POINTS - share)).toBeLessThan(0.01);

  await app.exported("Points as XYZ");
  await expect(page.getByText("made of the sample alone")).toBeVisible();
  expect(readdirSync(info.outputPath("temporary")).filter((name) => name.includes("tiles"))).toEqual([]);
});
