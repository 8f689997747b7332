import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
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
  if (!folder)
    return { missing: "Electron is not installed beside Zeroset (npm install electron, with -g if Zeroset is global)" };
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

/** The settings of the kernel, and their values, that deny Chromium's sandbox its user namespace. */
const RESTRICTIONS = {
  "kernel/apparmor_restrict_unprivileged_userns": "1",
  "kernel/unprivileged_userns_clone": "0",
  "user/max_user_namespaces": "0",
};
const SET_USER_ID = 0o4000;

/** Why Electron may have failed to start on Linux, and what mends it. An AppArmor profile can only be told by trying. */
export function sandboxAdvice(binary: string, settings = "/proc/sys"): string | null {
  const isRestricted = Object.entries(RESTRICTIONS).some(
    ([name, value]) => existsSync(join(settings, name)) && readFileSync(join(settings, name), "utf8").trim() === value,
  );
  const helper = join(dirname(binary), "chrome-sandbox");
  const status = statSync(helper, { throwIfNoEntry: false });
  if (!isRestricted || !status || (status.uid === 0 && status.mode & SET_USER_ID)) return null;
  const word = `'${helper.replaceAll("'", "'\\''")}'`;
  return (
    "This system restricts the user namespaces that Electron's sandbox needs. For a window, run this once:\n" +
    `  sudo chown root ${word} && sudo chmod 4755 ${word}\n` +
    "An AppArmor profile also works: see docs/desktop.md.\n"
  );
}
