import { mainFlow } from "./main-flow.ts";
import { expect, readObj, runCopied, test, torusRows, writeInput } from "./support.ts";

test("the main flow in a browser", ({ app }) => mainFlow(app));

test("detail and offset show without a new fit, and the copied command gives the same bytes", async ({ app, page }) => {
  await app.open(writeInput("torus.xyz", torusRows()));
  await app.reconstruct();
  await expect(page.getByLabel("Detail (cell size)", { exact: true })).toHaveAttribute("placeholder", /^Auto · 0\.\d+/);
  const [triangles, red] = [await app.count("Report", "triangles"), await app.redShare()];
  const fitTime = async () => (await app.fact("Report", "time").textContent()).match(/index.*fit [\d.]+/)[0];
  const fitted = await fitTime();

  await app.fill("Detail (cell size)", "-1");
  await expect(page.getByRole("alert")).toContainText("above 0");
  await app.fill("Detail (cell size)", "0,15");
  expect(await app.count("Report", "triangles")).toBeLessThan(triangles / 2);
  await page.getByText("Finishing").click();
  await app.fill("Offset surface", "0.08");
  expect(await app.redShare()).toBeGreaterThan(1.05 * red);
  expect(await fitTime()).toBe(fitted);

  await page.getByText("Advanced").click();
  await page.getByLabel("Method").selectOption("hermite");
  await expect(page.getByText("The mesh does not have your latest changes.")).toBeVisible();
  await app.reconstruct();
  await expect(app.fact("Report", "method")).toContainText("hermite");
  const exported = await app.exported("PLY");
  const command = await app.copiedCommand();
  expect(command).toBe("zeroset reconstruct torus.xyz -o torus-mesh.ply --cell 0.15 --offset 0.08 --method hermite");
  expect(runCopied(command).equals(exported)).toBe(true);
});

test("every format is exported, within a triangle budget", async ({ app }) => {
  await app.open(writeInput("torus.xyz", torusRows()));
  await app.fill("Triangles", "1,000");
  await app.reconstruct();
  const triangles = await app.count("Report", "triangles");
  expect(triangles).toBeLessThanOrEqual(1000);
  expect((await app.exported("STL")).readUInt32LE(80)).toBe(triangles);
  const starts = {
    "PLY, as text": /^ply\nformat ascii/,
    "STL, as text": /^solid/,
    OFF: /^\w*OFF/,
    GLB: /^glTF/,
    "3MF": /^PK/,
    "Points as PLY": /element vertex 3600\n/,
    "Points as XYZ": /^1\.4 0 0 /m,
  };
  for (const [format, start] of Object.entries(starts)) {
    expect((await app.exported(format)).toString("latin1", 0, 300), format).toMatch(start);
  }
});

test("a terrain is fitted globally, shows its power function, and is exported as a grid of its heights", async ({
  app,
  page,
}) => {
  const slope = Array.from({ length: 1600 }, (_, at) => [
    500_000 + (at % 40),
    4_000_000 + Math.floor(at / 40),
    100 + (at % 40) / 4,
  ]);
  await app.open(writeInput("slope.xyz", slope));
  await page.getByRole("radio", { name: "Terrain" }).check();
  await page.getByText("Advanced").click();
  await page.getByLabel("Method").selectOption("global");
  await app.reconstruct();
  await expect(app.fact("Report", "method")).toContainText("global");
  await page.getByRole("radio", { name: "Power" }).check();
  await expect(page.getByRole("figure")).toContainText(/Power function0, at a point0\.\d+/);
  const lines = String(await app.exported("ESRI ASCII grid"))
    .trim()
    .split("\n");
  expect(lines[0]).toMatch(/^ncols/i);
  const heights = lines[Math.floor(lines.length / 2)]
    .trim()
    .split(" ")
    .map(Number)
    .filter((height) => height > 0);
  expect(Math.abs(heights[0] - 100)).toBeLessThan(0.5);
  expect(Math.abs(heights.at(-1) - 109.75)).toBeLessThan(0.5);
});

test("a project reopens with its edits, options and mesh; unsaved work is asked about", async ({ app, page }) => {
  await app.open(writeInput("torus.xyz", torusRows()));
  await app.press("Lasso Selection");
  await app.drag([0.6, 0.2], [0.99, 0.2], [0.99, 0.8], [0.7, 0.8]);
  await app.press("Delete");
  await page.getByRole("radio", { name: "Open" }).check();
  await app.reconstruct();
  const [points, mesh] = [await app.fact("Scan", "points").innerText(), await app.exported("PLY")];
  await app.copiedCommand();
  await expect(page.getByText("It leaves out your edits")).toBeVisible();

  await app.press("Close Scan");
  await app.press("Keep working");
  await app.press("Close Scan");
  const project = await app.saved("Save project");
  await expect(app.button("Choose files")).toBeVisible();

  await app.open(writeInput("torus.zeroset", project.bytes));
  await expect(app.fact("Report", "watertight")).toHaveText("no");
  await expect(app.fact("Scan", "points")).toHaveText(points);
  await expect(page.getByRole("radio", { name: "Open" })).toBeChecked();
  expect((await app.exported("PLY")).equals(mesh)).toBe(true);
  expect(runCopied(await app.copiedCommand()).equals(mesh)).toBe(true);

  await app.choose(writeInput("damaged.zeroset", project.bytes.subarray(0, -100)));
  await expect(page.getByRole("alert")).toContainText(/damaged\.zeroset.*(damaged|cut short)/);
});

test("flipped normals turn the mesh inside out", async ({ app }) => {
  await app.open(writeInput("torus.xyz", torusRows()));
  await app.press("Flip Normals");
  await app.page.getByRole("radio", { name: "Open" }).check();
  await app.reconstruct();
  const { positions, normals } = readObj(await app.exported("OBJ"));
  const top = positions.findIndex((value, at) => at % 3 === 2 && value > 0.38);
  expect(normals[top]).toBeLessThan(-0.8);
});

test("without shared memory it warns, and makes the same mesh on one thread", async ({ app, page }) => {
  await page.route(page.url(), async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, headers: { ...response.headers(), "cross-origin-opener-policy": "unsafe-none" } });
  });
  await page.reload();
  await expect(page.getByText("Running on one thread")).toBeVisible();
  await app.open(writeInput("torus.xyz", torusRows()));
  await app.reconstruct();
  expect((await app.exported("PLY")).equals(runCopied(await app.copiedCommand()))).toBe(true);
});

test("a failed run, a dead worker and a lost context all leave the work as it was", async ({ app, page }) => {
  await app.open(writeInput("torus.xyz", torusRows()));
  await app.reconstruct();
  const [mesh, red] = [await app.exported("PLY"), await app.redShare()];

  await app.fill("Detail (cell size)", "1e-7");
  await expect(page.getByRole("alert")).toContainText(/memory|cell/);
  expect(await app.redShare()).toBe(red);
  await app.fill("Detail (cell size)", "");

  const [engine] = page.workers();
  await engine.evaluate(() => addEventListener("message", () => reportError(new Error("killed on purpose"))));
  await app.press("Reconstruct");
  await expect(page.getByRole("alert")).toContainText("killed on purpose");
  await app.reconstruct();
  expect((await app.exported("PLY")).equals(mesh)).toBe(true);

  const context = await page.evaluateHandle(() =>
    document.querySelector("canvas").getContext("webgl2").getExtension("WEBGL_lose_context"),
  );
  await context.evaluate((extension) => extension.loseContext());
  await expect(page.getByText("The graphics were reset")).toBeVisible();
  await context.evaluate((extension) => extension.restoreContext());
  await expect(page.getByText("The graphics were reset")).toBeHidden();
  expect(await app.redShare()).toBe(red);
});
