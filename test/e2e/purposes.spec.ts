import { boundsOf } from "../../src/cloud/bounds.ts";
import { describeMesh } from "../support/mesh-invariants.ts";
import { ballRows } from "./scenes.ts";
import { expect, read3mf, readObj, TUBE, test, torusRows, writeInput } from "./support.ts";

test("an open scan is scaled by a measurement, and printed with a wall", async ({ app, page }) => {
  await app.open(writeInput("dome.xyz", ballRows(2000, 0.1)));
  await page.getByRole("radio", { name: "Open" }).check();
  await app.reconstruct();
  await page.keyboard.press("m");
  await app.picture();
  await app.drag([0.4, 0.5]);
  await expect(page.getByText("Click the second point")).toBeVisible();
  await app.drag([0.6, 0.5]);
  const distance = Number((await page.getByText(/^Distance/).innerText()).split(" ")[1]);
  await page.getByLabel("Unit of the true distance").selectOption("cm");
  await app.fill("True distance", String(3 * distance));
  await expect(page.getByText(/^Distance [\d.]+ cm$/)).toBeVisible();

  await app.exportFor("Print");
  await page.getByLabel("Wall in millimetres").fill("3");
  const mesh = read3mf((await app.saved("Export file")).bytes);
  const [found, { min, max }] = [describeMesh(mesh), boundsOf(mesh.positions)];
  expect(found).toMatchObject({ rim: 0, tangled: 0, parts: 1 });
  expect(Math.abs(max[0] - min[0] - 59.7)).toBeLessThan(1);
  expect(min[2]).toBeCloseTo(0, 3);
  // Nine tenths of half a shell with radii of 27 and 30 mm.
  expect(Math.abs(found.volume / (0.6 * Math.PI * (30 ** 3 - 27 ** 3)) - 1)).toBeLessThan(0.08);
  await expect(app.fact("Report", "watertight")).toHaveText("no");
});

test("Measure keeps its deviation, Web is textured and can be shown, and the slider sets a budget", async ({
  app,
  page,
}) => {
  await app.open(writeInput("torus.xyz", torusRows()));
  await app.exportFor("Measure");
  await page.getByRole("radio", { name: "OBJ" }).check();
  await page.getByLabel("Deviation", { exact: true }).last().fill("0.01");
  const light = readObj((await app.saved("Export file")).bytes);
  const full = await app.count("Report", "triangles");
  expect(light.triangles.length / 3).toBeLessThan(full / 3);
  for (let at = 0; at < light.positions.length; at += 3) {
    const [x, y, z] = light.positions.subarray(at, at + 3);
    expect(Math.abs(Math.hypot(Math.hypot(x, y) - 1, z) - TUBE)).toBeLessThan(0.015);
  }

  const [plain, red] = [await app.picture(), await app.redShare()];
  const slider = page.getByLabel("Few to all");
  await slider.hover();
  await page.mouse.down();
  await slider.hover({ position: { x: 30, y: 9 } });
  await expect.poll(() => app.picture()).not.toEqual(plain);
  expect(await app.count("Report", "triangles")).toBe(full);
  await page.mouse.up();
  await expect.poll(() => app.count("Report", "triangles")).toBeLessThan(400);

  await app.exportFor("Web");
  const { bytes } = await app.saved("Export file");
  const gltf = JSON.parse(bytes.toString("utf8", 20, 20 + bytes.readUInt32LE(12)));
  expect(gltf.images).toHaveLength(2);
  expect(gltf.accessors[gltf.meshes[0].primitives[0].indices].count / 3).toBeLessThanOrEqual(5000);
  await app.press("Show this mesh");
  await expect(page.getByRole("radio", { name: "Texture" })).toBeChecked();
  expect(Math.abs((await app.redShare()) / red - 1)).toBeLessThan(0.05);
});
