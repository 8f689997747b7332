import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

export const COMMAND = "dist/cli/zeroset.js";

/** An environment in which settings go to `folder` on every system. */
function environmentIn(folder: string): Record<string, string> {
  return { ...process.env, HOME: folder, XDG_CONFIG_HOME: folder, APPDATA: folder };
}

/** Starts the built command in browser mode. */
export async function startServer(folder: string, files: string[] = []) {
  const child = spawn(process.execPath, [COMMAND, "app", "--browser", "--no-open", ...files], {
    env: environmentIn(folder),
    stdio: ["ignore", "pipe", "ignore"],
  });
  const exited = once(child, "exit");
  const [url] = await Promise.race([once(createInterface(child.stdout), "line"), exited]);
  if (typeof url !== "string") throw new Error(`The app ended with code ${url} before it printed an address.`);
  return {
    url,
    id: child.pid,
    async stop() {
      child.kill();
      await exited;
    },
  };
}
