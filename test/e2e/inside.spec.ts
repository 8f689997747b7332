import { ballRows, roomRows } from "./scenes.ts";
import { expect, test, writeInput } from "./support.ts";

test("a clip box shows the inside and crops, and a room's mesh opens up", async ({ app, page }) => {
  await app.open(writeInput("room.xyz", [["x y z nx ny nz r g b"], ...roomRows()]));
  const points = await app.count("Scan", "points");
  await page.keyboard.press("5");
  const covered = await app.redShare();
  await page.keyboard.press("1");
  await page.keyboard.press("c");
  await app.picture();
  const { x, y } = await page.getByRole("slider", { name: "Top of the clip box" }).boundingBox();
  await page.mouse.move(x + 9, y + 9);
  await page.mouse.down();
  await page.mouse.move(x + 9, y + 100);
  await page.mouse.up();
  await app.press("Top View");
  expect(await app.redShare()).toBeGreaterThan(covered + 0.05);

  await app.press("Crop");
  // The ceiling is a fifth of the room.
  expect(await app.count("Scan", "points")).toBeLessThan(0.8 * points);
  expect(await app.count("Scan", "points")).toBeGreaterThan(0.4 * points);
  await app.press("Undo");

  await page.getByRole("radio", { name: "Open" }).check();
  await app.reconstruct();
  expect(await app.redShare()).toBeGreaterThan(0.1);
  await page.getByTitle("Layers").click();
  await page.getByLabel("Hide near walls").uncheck();
  expect((await app.placesOf((red, green) => red > 2.5 * green)).length).toBe(0);
});

test("a doubt opens the report, and can be shown on the mesh", async ({ app, page }) => {
  await app.open(
    writeInput(
      "dome.xyz",
      ballRows(2000, 0.2).map(([x, y, z]) => [x, y, z + 0.3 * x * x]),
    ),
  );
  await page.getByRole("radio", { name: "Closed" }).check();
  await app.reconstruct();
  await expect(app.fact("Report", "spacing")).toBeHidden();
  const marked = async () => (await app.placesOf((red, green, blue) => red > green + 60 && blue > green + 20)).length;
  expect(await marked()).toBe(0);
  await app.button("Show on the mesh").first().click();
  await expect.poll(marked).toBeGreaterThan(200);
});
