import { fileURLToPath } from "node:url";
import electron from "electron";
import { startShell } from "./shell.ts";

// This runs as dist/electron/main.cjs.
const root = fileURLToPath(new URL("../..", import.meta.url));

void startShell(electron, { root, platform: process.platform, argv: process.argv, cwd: process.cwd() });
