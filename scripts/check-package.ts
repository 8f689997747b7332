// Installs the package into an empty folder, as a user would, and tries the command, the library and the app.
// It takes the tarball of the current build, or whatever else `npm install` accepts: tsx scripts/check-package.ts [SPEC]
import { strictEqual } from "node:assert";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const PROGRAM = `
import { type Mesh, readCloud, reconstruct } from "zeroset";
const { cloud } = await readCloud("node_modules/zeroset/samples/gyroid.ply");
const { mesh, report }: { mesh: Mesh; report: { watertight: boolean } } = await reconstruct(cloud);
console.log(report.watertight && mesh.triangles.length > 0);
`;

const folder = mkdtempSync(join(tmpdir(), "zeroset-package-"));
const run = (command: string, words: string[], cwd = folder): string =>
  execFileSync(command, words, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();

function pack(): string {
  return join(folder, run("npm", ["pack", "--silent", "--ignore-scripts", "--pack-destination", folder], "."));
}

async function checkApp(): Promise<void> {
  const env = { ...process.env, XDG_CONFIG_HOME: folder };
  const app = spawn("node_modules/.bin/zeroset", ["app", "--browser", "--no-open"], { cwd: folder, env });
  try {
    const [output] = await once(app.stdout, "data", { signal: AbortSignal.timeout(60_000) });
    const [address] = /http:\S+/.exec(String(output)) ?? [""];
    const [, script] = /src="([^"]+\.js)"/.exec(await (await fetch(address)).text()) ?? [];
    strictEqual((await fetch(new URL(script, address))).status, 200);
  } finally {
    app.kill();
    await once(app, "exit");
  }
}

try {
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run("npm", ["install", "--silent", "--no-audit", process.argv[2] ?? pack()]);
  const words = ["reconstruct", "node_modules/zeroset/samples/knot.ply", "-o", "knot.glb", "--json"];
  strictEqual(JSON.parse(run("node_modules/.bin/zeroset", words)).watertight, true);
  writeFileSync(join(folder, "program.ts"), PROGRAM);
  run(resolve("node_modules/.bin/tsc"), ["--strict", "--module", "nodenext", "--target", "es2023", "program.ts"]);
  strictEqual(run(process.execPath, ["program.js"]), "true");
  await checkApp();
  console.log("The installed package's command, library, types and app work.");
} finally {
  rmSync(folder, { recursive: true, force: true });
}
