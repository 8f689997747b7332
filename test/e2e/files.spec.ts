import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { dirname } from "node:path";
import { COMMAND, startServer } from "./server.ts";
import { expect, test, torusRows, writeInput } from "./support.ts";

test("a sample opens with one click, and the theme is remembered", async ({ app, page }) => {
  await Promise.all([page.waitForResponse(/preferences/), app.press("Switch Theme")]);
  await page.reload();
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await page.getByRole("button", { name: "Vase" }).click();
  await expect(app.fact("Scan", "has")).toHaveText("colours, normals");
});

test("files merge, and one can be added without losing the edits", async ({ app }) => {
  const rows = torusRows();
  await app.choose([writeInput("a.xyz", rows.slice(0, 1000)), writeInput("b.xyz", rows.slice(1000, 3000))]);
  await expect(app.fact("Scan", "points")).toHaveText("3,000");
  await app.press("Box Selection");
  await app.drag([0.2, 0.2], [0.5, 0.8]);
  await app.press("Keep only");
  const kept = await app.count("Scan", "points");
  expect(kept).toBeLessThan(2000);
  await app.press("Undo");
  await app.press("Redo");
  await app.choose(writeInput("c.xyz", rows.slice(3000)), "Add");
  await expect.poll(() => app.count("Scan", "points")).toBe(kept + 600);
});

test("a dropped text file's columns can be corrected, and its name and text stay text", async ({ app, page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  const text = `# ${markup}\n${torusRows()
    .map((row) => row.join(" "))
    .join("\n")}`;
  const dataTransfer = await page.evaluateHandle(
    ([text, name]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [text, "a&amp;b.txt"],
  );
  await app.button("Choose files").dispatchEvent("drop", { dataTransfer });
  await expect(page.getByRole("heading", { name: "a&amp;b.txt" })).toBeVisible();
  await expect.poll(() => app.redShare()).toBeGreaterThan(0.1);

  await app.press("Change columns…");
  await expect(page.getByRole("dialog")).toContainText(markup);
  await page.getByLabel("Column 4").selectOption("Green");
  await app.press("Read again");
  await expect(app.fact("Scan", "columns")).toHaveText("x, y, z, g, r, b");
  expect(await app.redShare()).toBe(0);
});

test("a file on the command line opens, and is among the recent ones next time", async ({ page }, info) => {
  for (const files of [[writeInput("torus.xyz", torusRows())], []]) {
    const server = await startServer(info.outputPath("home"), files);
    try {
      await page.goto(server.url);
      if (files.length === 0) await page.getByRole("button", { name: "torus.xyz" }).click();
      await expect(page.getByRole("region", { name: "Scan" })).toContainText("3,600");
    } finally {
      await server.stop();
    }
  }
});

test("with no display, the command says so and serves the browser", async () => {
  test.skip(process.platform !== "linux", "Only Linux can be without a display.");
  const env = { ...process.env, DISPLAY: "", WAYLAND_DISPLAY: "" };
  const child = spawn(process.execPath, [COMMAND, "--no-open"], { env });
  const [[said], [printed]] = await Promise.all([once(child.stderr, "data"), once(child.stdout, "data")]);
  child.kill();
  expect(String(said)).toContain("There is no display, so Zeroset runs in the browser instead.");
  expect(String(printed)).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\w-]{32}\/\n$/);
});

test("a mistyped command or a missing file opens nothing", () => {
  const statusOf = (word) => spawnSync(process.execPath, [COMMAND, word, "--browser", "--no-open"]).status;
  expect([statusOf("reconstrut"), statusOf("missing.ply")]).toEqual([2, 1]);
});

test("a chosen folder gives its scans in order of name, and passes over its other files", async ({ app, page }) => {
  const rows = torusRows();
  writeInput("views/10.xyz", rows.slice(0, 1000));
  writeInput("views/notes.txt", "Scanned on the turntable.");
  writeInput("views/.old/1.xyz", rows);
  await app.choose(dirname(writeInput("views/9.xyz", rows.slice(1000))), "Choose a folder");
  await expect(page.getByRole("heading", { name: "views" })).toBeVisible();
  await expect(app.region("List of scans").getByRole("listitem")).toHaveText([/^9\.xyz2,600/, /^10\.xyz1,000/]);
});

test("a mesh is drawn and reconstructed by its faces, not by its few vertices", async ({ app }) => {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) => ["v", corner & 1, (corner >> 1) & 1, corner >> 2]);
  // One side of the cube is missing.
  const sides = ["1 3 4 2", "5 6 8 7", "1 2 6 5", "3 7 8 4", "1 5 7 3"].map((side) => ["f", side]);
  await app.open(writeInput("box.obj", [...corners, ...sides]));
  await expect(app.fact("Scan", "has")).toHaveText("10 faces");
  // The inside is rust-coloured.
  await expect.poll(() => app.redShare()).toBeGreaterThan(0.02);
  await app.page.getByRole("radio", { name: "Closed" }).check();
  await app.reconstruct();
  expect(Number(await app.fact("Report", "volume").textContent())).toBeCloseTo(1, 1);
});
