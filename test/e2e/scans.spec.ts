import { boundsOf } from "../../src/cloud/bounds.ts";
import { describeMesh } from "../support/mesh-invariants.ts";
import { hillHeight, hillRows, SPOTS } from "./scenes.ts";
import { expect, read3mf, test, writeInput } from "./support.ts";

test("a dropped folder of views becomes a printable file in four clicks", async ({ app, page }) => {
  await page.evaluate(() => {
    globalThis.clicks = 0;
    addEventListener("pointerdown", () => globalThis.clicks++, true);
  });
  await app.drop("samples/duck");
  await app.press("Align them");
  await app.press("Isolate it");
  await app.press("Export");
  const { path, bytes } = await app.saved("Export file");
  expect(await page.evaluate(() => globalThis.clicks)).toBe(4);

  expect(path).toMatch(/duck-print\.3mf$/);
  await expect(page.getByText(/^Exported duck-print\.3mf$/)).toBeVisible();
  const mesh = read3mf(bytes);
  expect(mesh.unit).toBe("millimeter");
  const found = describeMesh(mesh);
  expect(found).toMatchObject({ rim: 0, tangled: 0, pinched: 0, parts: 1, euler: 2 });
  // The duck of samples/views.ts is 78 mm tall and holds 202 ml, and its base is an ellipse of 3,160 mm².
  const { min, max } = boundsOf(mesh.positions);
  expect(Math.abs(min[2])).toBeLessThan(0.01);
  expect(Math.abs(max[2] - 78)).toBeLessThan(0.5);
  expect(Math.abs(found.volume / 202_000 - 1)).toBeLessThan(0.02);
  const isOnBed = (_, corner) =>
    [0, 1, 2].every((at) => mesh.positions[3 * mesh.triangles[corner - (corner % 3) + at] + 2] < 0.05);
  expect(describeMesh({ ...mesh, triangles: mesh.triangles.filter(isOnBed) }).area).toBeGreaterThan(3000);
});

test("a scan is hidden, placed by three pairs and undone, and a project keeps its pose", async ({ app, page }) => {
  const [cosine, sine] = [Math.cos(0.9), Math.sin(0.9)];
  const moved = hillRows(2300).map(([x, y, z, ...color]) => [
    2 + cosine * x - sine * y,
    sine * x + cosine * y,
    z + 0.1,
    ...color,
  ]);
  await app.choose([writeInput("a.xyz", hillRows(2500)), writeInput("b.xyz", moved)]);
  await expect(app.region("List of scans").getByRole("listitem")).toHaveText([/a\.xyz.*2,500/, /b\.xyz.*2,300/]);
  await page.getByLabel("Colour by scan").check();
  await page.keyboard.press("5");
  const green = () => app.placesOf((red, green, blue) => green > red + 40 && green > blue + 10);
  const blue = () => app.placesOf((red, green, blue) => blue > red + 40 && blue > green + 10);
  const red = () => app.placesOf((red, green) => red > green + 40);
  await expect.poll(async () => (await red()).length).toBeGreaterThan(300);
  await app.press("Hide b.xyz");
  expect([(await red()).length, (await blue()).length > 300]).toEqual([0, true]);
  await app.press("Show b.xyz");

  await app.press("Place b.xyz by hand");
  for (const [pair, spot] of [red, green, blue].entries()) {
    const places = await spot();
    const divide = (Math.min(...places.map(([x]) => x)) + Math.max(...places.map(([x]) => x))) / 2;
    for (const isRight of [true, false]) {
      await expect(page.getByRole("toolbar", { name: "Placing" })).toContainText(
        new RegExp(`Pair ${pair + 1} of ${SPOTS.length}.*${isRight ? "on b.xyz" : "the other scans"}`),
      );
      const side = places.filter(([x]) => x > divide === isRight);
      await app.drag([0, 1].map((axis) => side.reduce((sum, place) => sum + place[axis], 0) / side.length));
    }
  }
  await expect(page.getByText("Placed b.xyz")).toBeVisible();

  async function farthestFromHills() {
    const rows = String(await app.exported("Points as XYZ"))
      .split("\n")
      .filter((line) => /^[-\d]/.test(line));
    expect(rows).toHaveLength(4800);
    return Math.max(
      ...rows.map((row) => row.split(" ").map(Number)).map(([x, y, z]) => Math.abs(z - hillHeight(x, y))),
    );
  }
  await app.press("Undo");
  expect(await farthestFromHills()).toBeGreaterThan(0.1);
  await app.press("Redo");
  await app.open(writeInput("hills.zeroset", (await app.saved("Save")).bytes));
  await expect(app.region("List of scans").getByRole("listitem")).toHaveText([/a\.xyz/, /b\.xyz.*%/]);
  expect(await farthestFromHills()).toBeLessThan(0.002);
});
