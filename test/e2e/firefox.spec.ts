// Playwright drives only its own build of Firefox, so the installed one is driven by Puppeteer, over WebDriver BiDi.
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "@playwright/test";
import { launch } from "puppeteer-core";
import { checkMesh } from "../support/mesh-invariants.ts";
import { startServer } from "./server.ts";
import { App, expect, readObj, runCopied, torusRows, writeInput } from "./support.ts";

const executablePath = process.env.FIREFOX_PATH;

test("in Firefox, a scan is opened, drawn, meshed and exported as the command would", async () => {
  test.skip(!executablePath, "FIREFOX_PATH does not name a Firefox.");
  const downloads = test.info().outputPath("downloads");
  mkdirSync(downloads, { recursive: true });
  const browser = await launch({
    browser: "firefox",
    executablePath,
    // Without a display, Firefox on Linux has no WebGL.
    headless: false,
    timeout: 120_000,
    defaultViewport: { width: 900, height: 600 },
    extraPrefsFirefox: {
      "webgl.force-enabled": true,
      "browser.download.folderList": 2,
      "browser.download.dir": downloads,
    },
  });
  const server = await startServer(test.info().outputPath("home"));
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(60_000);
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    const press = (name) => page.locator(`::-p-aria([name="${name}"][role="button"])`).click();
    const text = () => page.evaluate(() => document.body.textContent);
    const app = new App(page);

    await page.goto(server.url);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
    await (await page.waitForSelector("#file-chooser")).uploadFile(writeInput("torus.xyz", torusRows()));
    await expect.poll(text).toContain("3,600");
    await expect.poll(() => app.redShare()).toBeGreaterThan(0.1);

    await press("Reconstruct");
    await expect.poll(text).toMatch(/watertight\s*yes/);
    await expect.poll(() => app.redShare()).toBeGreaterThan(0.1);
    await page.screenshot({ path: test.info().outputPath("meshed.png") });

    await press("Export");
    await page.locator('[aria-label="As shown"]').click();
    await page.locator('[aria-label="File format"]').fill("obj");
    await press("Export file");
    const saved = join(downloads, "torus-mesh.obj");
    const expected = runCopied("zeroset reconstruct torus.xyz -o command.obj");
    await expect.poll(() => existsSync(saved) && readFileSync(saved).equals(expected)).toBe(true);
    checkMesh(readObj(expected), { closed: true, parts: 1, euler: 0 });
    expect(faults).toEqual([]);
  } finally {
    await browser.close();
    await server.stop();
  }
});
