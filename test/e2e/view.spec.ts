import { expect, test, torusRows, writeInput } from "./support.ts";

test("every style and layer changes the picture", async ({ app, page }) => {
  const strays = [
    [0, 0, 0.9],
    [0.1, 0.1, -0.8],
    [1.2, 1.3, 0.7],
  ].map((place) => [...place, 220, 40, 40]);
  await app.open(writeInput("torus.xyz", [...torusRows(), ...strays]));
  await app.reconstruct();
  await expect(app.fact("Report", "points dropped")).toHaveText("3 strays");
  const seen = [String(await app.picture())];
  async function expectNewPicture(what) {
    await expect.poll(async () => seen.includes(String(await app.picture())), what).toBe(false);
    seen.push(String(await app.picture()));
  }

  for (const name of ["Shaded", "Wireframe", "Deviation", "Support"]) {
    await page.getByRole("radio", { name }).check();
    await expectNewPicture(name);
  }
  await expect(page.getByRole("figure")).toContainText("filled in");
  await page.getByTitle("Layers").click();
  for (const label of ["Strays", "Normals", "Off-surface points", "Subdomains", "Section of the field"]) {
    await page.getByRole("checkbox", { name: new RegExp(`^${label}`) }).check();
    await expectNewPicture(label);
  }
  await page.getByLabel("Section position").fill("0.5");
  await expectNewPicture("a moved section");
  await expect(page.getByRole("alert")).toBeHidden();
});

test("the keyboard turns the view, a distance is measured, and nothing is drawn at rest", async ({ app, page }) => {
  const patch = (x) => Array.from({ length: 100 }, (_, at) => [x + (at % 10) / 1000, Math.floor(at / 10) / 1000, 0]);
  await app.open(writeInput("two.xyz", [...patch(0), ...patch(3)]));
  await page.keyboard.press("5");
  await page.keyboard.press("m");
  await app.picture();
  // Framing leaves a tenth of the width free on each side.
  await app.drag([0.1, 0.5]);
  await expect(page.getByText("Click the second point")).toBeVisible();
  await app.drag([0.9, 0.5]);
  await expect(page.getByText(/^Distance (2\.99|3\.00|3$)/)).toBeVisible();

  const before = await app.picture();
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("ArrowLeft");
  expect(await app.picture()).not.toEqual(before);

  const drawsIn30Frames = async () => {
    const context = document.querySelector("canvas").getContext("webgl2");
    let draws = 0;
    context.clear = () => draws++;
    for (let frame = 0; frame < 30; frame++) await new Promise(requestAnimationFrame);
    delete context.clear;
    return draws;
  };
  await expect.poll(() => page.evaluate(drawsIn30Frames)).toBe(0);
});

test("without WebGL the view says so, and a mesh is still made", async ({ app, page }) => {
  await page.addInitScript(() => {
    HTMLCanvasElement.prototype.getContext = () => {
      throw new Error("No graphics, on purpose.");
    };
  });
  await page.reload();
  await app.open(writeInput("torus.xyz", torusRows(50, 18)));
  await app.reconstruct();
  await expect(page.getByText("It needs WebGL 2")).toBeVisible();
});
