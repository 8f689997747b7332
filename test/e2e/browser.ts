import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { chromium } from "@playwright/test";

/** WebGL in software, so that no graphics card is needed. */
export const SOFTWARE_GRAPHICS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];

function installedBrowser(): string | undefined {
  // The shell has no windows of its own to start for each test.
  const names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
  const folders = (process.env.PATH ?? "").split(delimiter);
  return [
    process.env.CHROME_PATH ?? "",
    chromium.executablePath(),
    ...names.flatMap((name) => folders.map((folder) => join(folder, name))),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
    "C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe",
  ].find((path) => existsSync(path));
}

const INSTALLERS = [
  ...(process.platform === "linux" && process.getuid?.() === 0
    ? [["sh", "-c", "apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium"]]
    : []),
  [process.execPath, createRequire(import.meta.url).resolve("@playwright/test/cli"), "install", "chromium"],
];

/** Finds a Chromium or installs one. Without one the tests fail; they are never skipped. */
export function launchOptions(): { executablePath: string; args: string[] } {
  for (const [command, ...words] of INSTALLERS) {
    if (!installedBrowser()) spawnSync(command, words, { stdio: "inherit" });
  }
  const executablePath = installedBrowser();
  if (!executablePath)
    throw new Error("No browser was found or could be installed. Install Chromium, or set CHROME_PATH.");
  // Drawing the rest of the page through the emulated graphics card would cost more than the tests themselves.
  return { executablePath, args: [...SOFTWARE_GRAPHICS, "--disable-gpu-compositing"] };
}
