import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const DOWNLOAD_MILLISECONDS = 300_000;

function packageFolder(root: string): string | null {
  try {
    return dirname(createRequire(join(root, "package.json")).resolve("electron/package.json"));
  } catch {
    return null;
  }
}

/** The binary if it has been downloaded. Importing the electron package to ask would start a download. */
export function installedElectron(root: string): string | null {
  const folder = packageFolder(root);
  if (!folder || !existsSync(join(folder, "path.txt"))) return null;
  const path = join(folder, "dist", readFileSync(join(folder, "path.txt"), "utf8"));
  return existsSync(path) ? path : null;
}

/** Electron's binary, downloaded on first use, or why there can be no window. */
export function findElectron(root: string): { path: string } | { missing: string } {
  if (process.platform === "linux" && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    return { missing: "There is no display" };
  }
  const folder = packageFolder(root);
  if (!folder) return { missing: "Electron is not installed" };
  if (!installedElectron(root)) {
    const [major, minor] = process.versions.node.split(".").map(Number);
    if (major < 22 || (major === 22 && minor < 12))
      return { missing: "Downloading Electron needs Node 22.12 or later" };
    process.stderr.write("Downloading Electron, once. Use --browser to do without it.\n");
    spawnSync(process.execPath, [join(folder, "install.js")], { stdio: "ignore", timeout: DOWNLOAD_MILLISECONDS });
  }
  const path = installedElectron(root);
  return path ? { path } : { missing: "Electron could not be downloaded" };
}
