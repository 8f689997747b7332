import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { test as base, expect } from "@playwright/test";
import { strFromU8, unzipSync } from "fflate";
import { launchOptions } from "./browser.ts";
import { COMMAND, startServer } from "./server.ts";

export { expect };

export const TUBE = 0.4;

/** A red torus about the z axis, with a ring of radius 1, as rows of x y z r g b. */
export function torusRows(around = 100, across = 36) {
  return Array.from({ length: around * across }, (_, at) => {
    const v = (2 * Math.PI * (at % across)) / across;
    const u = (2 * Math.PI * (Math.floor(at / across) + ((0.618 * (at % across)) % 1))) / around;
    const radius = 1 + TUBE * Math.cos(v);
    return [radius * Math.cos(u), radius * Math.sin(u), TUBE * Math.sin(v), 220, 40, 40];
  });
}

export function writeInput(name, content) {
  const path = base.info().outputPath(name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, Array.isArray(content) ? content.map((row) => row.join(" ")).join("\n") : content);
  return path;
}

export function readObj(bytes) {
  const rows = (key) =>
    String(bytes)
      .split("\n")
      .filter((line) => line.startsWith(`${key} `))
      .map((line) => line.split(" ").slice(1, 4));
  return {
    origin: [0, 0, 0],
    positions: Float32Array.from(rows("v").flat(), Number),
    normals: Float32Array.from(rows("vn").flat(), Number),
    triangles: Uint32Array.from(rows("f").flat(), (corner) => Number.parseInt(corner, 10) - 1),
  };
}

export function read3mf(bytes) {
  const text = strFromU8(unzipSync(bytes)["3D/3dmodel.model"]);
  const triples = (pattern) => [...text.matchAll(pattern)].flatMap((match) => match.slice(1));
  return {
    unit: text.match(/ unit="(\w+)"/)[1],
    positions: Float32Array.from(triples(/<vertex x="(.+?)" y="(.+?)" z="(.+?)"/g), Number),
    triangles: Uint32Array.from(triples(/<triangle v1="(\d+)" v2="(\d+)" v3="(\d+)"/g), Number),
  };
}

/** Runs a line that "Copy as command" gave, in the folder of the test's files, and returns what it wrote. */
export function runCopied(line) {
  const words = line
    .split(" ")
    .slice(1)
    .map((word) => word.replace(/^'(.*)'$/, "$1"));
  const cwd = base.info().outputPath();
  execFileSync(process.execPath, [resolve(COMMAND), ...words], { cwd, stdio: "pipe" });
  return readFileSync(resolve(cwd, words[words.indexOf("-o") + 1]));
}

/** The app, in the terms of its user. */
export class App {
  constructor(readonly page) {}

  button = (name) => this.page.getByRole("button", { name, exact: true });
  region = (name) => this.page.getByRole("region", { name });
  fact = (region, label) =>
    this.region(region)
      .locator("dl > div", { has: this.page.getByText(label, { exact: true }) })
      .locator("dd");
  count = async (region, label) =>
    Number.parseInt((await this.fact(region, label).textContent()).replaceAll(",", ""), 10);

  /** Presses a button and waits for the work that it starts to end. */
  async press(name) {
    await this.button(name).click();
    await expect(this.region("Progress")).toBeHidden();
  }

  async choose(paths, button = "Open") {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.button(button).click()]);
    await chooser.setFiles(paths);
  }

  async open(path) {
    await this.choose(path);
    await expect(this.page.getByRole("heading", { name: path.split(/[\\/]/).at(-1) })).toBeVisible();
  }

  async reconstruct() {
    await this.press("Reconstruct");
    await expect(this.page.getByRole("alert")).toBeHidden();
    await expect(this.region("Report")).toBeVisible();
  }

  /** Presses Cancel from inside the page as the first stage shows, so the work cannot have ended first. */
  async reconstructAndCancel() {
    await this.page.evaluate(() => {
      globalThis.cancelled = new Promise((resolve) => {
        new MutationObserver((_, observer) => {
          if (!document.querySelector("[aria-current=step]")) return;
          observer.disconnect();
          resolve(document.querySelector(".progress button").click());
        }).observe(document.body, { subtree: true, attributes: true, childList: true });
      });
    });
    await this.press("Reconstruct");
    await this.page.evaluate(() => globalThis.cancelled);
  }

  async fill(label, text) {
    await this.page.getByLabel(label, { exact: true }).fill(text);
    await this.page.keyboard.press("Enter");
    await expect(this.region("Progress")).toBeHidden();
  }

  /** Presses a button that saves a file, and returns the file. */
  async saved(button) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(button)]);
    const path = base.info().outputPath("downloads", download.suggestedFilename());
    await download.saveAs(path);
    return { path, bytes: readFileSync(path) };
  }

  async exported(format) {
    await this.exportFor("As shown");
    await this.page.getByLabel("File format").selectOption({ label: format });
    return (await this.saved("Export file")).bytes;
  }

  async exportFor(purpose) {
    await this.press("Export");
    await this.page.getByRole("radio", { name: purpose }).check();
  }

  /** Drops files or folders from the disk, as the system would. */
  async drop(...paths) {
    const session = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files: paths.map((path) => resolve(path)), dragOperationsMask: 1 };
    await this.button("Open").waitFor();
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await session.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
    }
  }

  async copiedCommand() {
    await this.press("Copy as command");
    await expect(this.page.getByText("Copied the command")).toBeVisible();
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** Drags through places given as shares of the canvas. */
  async drag(...places) {
    const { x, y, width, height } = await this.page.locator("canvas").boundingBox();
    for (const [at, [across, down]] of places.entries()) {
      await this.page.mouse.move(x + across * width, y + down * height);
      if (at === 0) await this.page.mouse.down();
    }
    await this.page.mouse.up();
  }

  /** The canvas as drawn, without the controls that lie over it. */
  picture() {
    return this.page.evaluate(
      () =>
        new Promise((resolve) => {
          // A canvas can be read only in the frame in which it was drawn, and a resize has the app draw.
          dispatchEvent(new Event("resize"));
          requestAnimationFrame(() => {
            const small = new OffscreenCanvas(120, 120).getContext("2d");
            small.drawImage(document.querySelector("canvas"), 0, 0, 120, 120);
            resolve([...small.getImageData(0, 0, 120, 120).data]);
          });
        }),
    );
  }

  /** Where on the canvas, as shares of it, the pixels lie that pass the test. */
  async placesOf(isWanted) {
    const pixels = await this.picture();
    return Array.from({ length: 120 * 120 }, (_, at) => at)
      .filter((at) => isWanted(...pixels.slice(4 * at, 4 * at + 3)))
      .map((at) => [((at % 120) + 0.5) / 120, (Math.floor(at / 120) + 0.5) / 120]);
  }

  /** The share of the canvas that is red, as only the torus is. */
  async redShare() {
    const pixels = await this.picture();
    return pixels.filter((red, at) => at % 4 === 0 && red > 1.6 * pixels[at + 1] + 15).length / (pixels.length / 4);
  }
}

export const test = base.extend({
  launchOptions: [({ browserName: _ }, use) => use(launchOptions()), { scope: "worker" }],
  app: async ({ page }, use, info) => {
    const server = await startServer(info.outputPath("home"));
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on(
      "console",
      (message) => /Content Security|THREE.*Error/.test(message.text()) && faults.push(message.text()),
    );
    page.on("request", (request) => request.url().startsWith(server.url) || faults.push(`contacted ${request.url()}`));
    await page.goto(server.url);
    await use(new App(page));
    await server.stop();
    expect(faults.filter((fault) => !fault.includes("on purpose"))).toEqual([]);
  },
});
