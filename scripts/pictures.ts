// Retakes the app's pictures from the built app: `npm run pictures`. Build again afterwards to show the new ones.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium, type Page } from "@playwright/test";
import { SHAPES } from "../samples/shapes.ts";
import { launchOptions } from "../test/e2e/browser.ts";
import { startServer } from "../test/e2e/server.ts";

const folder = mkdtempSync(join(tmpdir(), "zeroset-pictures-"));
const server = await startServer(folder);
const browser = await chromium.launch(launchOptions());

async function opened(sample: string, width: number, height: number, deviceScaleFactor: number): Promise<Page> {
  const page = await browser.newPage({ viewport: { width, height }, deviceScaleFactor, colorScheme: "dark" });
  page.setDefaultTimeout(180_000);
  await page.goto(server.url);
  await page.getByRole("button", { name: sample }).click();
  if (sample === "duck") await page.getByRole("button", { name: "Align them" }).click();
  return page;
}

async function reconstructed(sample: string, width: number, height: number, scale: number): Promise<Page> {
  const page = await opened(sample, width, height, scale);
  await page.getByRole("button", { name: sample === "duck" ? "Isolate it" : "Reconstruct" }).click();
  await page.getByRole("region", { name: "Report" }).waitFor();
  await page.mouse.move(0, 0);
  return page;
}

/** Recovers transparency from the same picture on the dark and the light theme's ground. */
async function cutOut([dark, light]: string[]): Promise<string> {
  const [onDark, onLight] = await Promise.all(
    [dark, light].map(async (png) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0))]));
      const context = new OffscreenCanvas(image.width, image.height).getContext(
        "2d",
      ) as OffscreenCanvasRenderingContext2D;
      context.drawImage(image, 0, 0);
      return context.getImageData(0, 0, image.width, image.height);
    }),
  );
  const [ground, span] = [onDark.data.slice(0, 3), onLight.data[0] - onDark.data[0]];
  for (let at = 0; at < onDark.data.length; at += 4) {
    const clear = (onLight.data[at] - onDark.data[at]) / span;
    for (const channel of [0, 1, 2])
      onDark.data[at + channel] = (onDark.data[at + channel] - clear * ground[channel]) / (1 - clear);
    onDark.data[at + 3] = 255 * (1 - clear);
  }
  const canvas = Object.assign(document.createElement("canvas"), { width: onDark.width, height: onDark.height });
  canvas.getContext("2d")?.putImageData(onDark, 0, 0);
  return canvas.toDataURL("image/webp", 0.85).split(",")[1];
}

async function takeThumbnail(sample: string): Promise<void> {
  const page = await reconstructed(sample, 688, 408, 1);
  await page.getByTitle("Layers").click();
  await page.getByLabel("Floor", { exact: true }).uncheck();
  await page.evaluate(() => {
    for (const overlay of document.querySelectorAll<HTMLElement>(".viewport > :not(canvas)"))
      overlay.style.display = "none";
  });
  const shots: string[] = [];
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`[data-theme=${colorScheme}]`).waitFor();
    shots.push((await page.locator("canvas").screenshot()).toString("base64"));
  }
  writeFileSync(`renderer/public/samples/${sample}.webp`, await page.evaluate(cutOut, shots), "base64");
  await page.close();
}

async function takeAligned(): Promise<void> {
  const page = await opened("duck", 1100, 640, 1);
  await page.getByRole("button", { name: "Dismiss" }).click();
  await page.getByRole("button", { name: "Isolate it" }).waitFor();
  await page.screenshot({ path: "docs/images/aligned.png" });
  await page.close();
}

async function takeIcon(): Promise<void> {
  const page = await browser.newPage({ viewport: { width: 512, height: 512 } });
  await page.setContent(`<body style="margin: 0">${readFileSync("renderer/public/icon.svg", "utf8")}</body>`);
  await page.screenshot({ path: "renderer/public/icon.png", omitBackground: true });
}

try {
  await takeIcon();
  await (await reconstructed("knot", 1280, 812, 1.5)).screenshot({ path: "docs/images/app.png" });
  await takeAligned();
  mkdirSync("renderer/public/samples", { recursive: true });
  for (const sample of ["duck", ...Object.keys(SHAPES)]) await takeThumbnail(sample);
} finally {
  await browser.close();
  await server.stop();
  rmSync(folder, { recursive: true, force: true });
}
