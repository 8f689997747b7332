import { rmSync } from "node:fs";
import { build, type CodeSplittingGroup } from "rolldown";
import { embedLazPerf } from "./build-laz.ts";
import { notePackages, writeLicences } from "./build-licences.ts";
import { embedWatlas } from "./build-watlas.ts";

const shared = { platform: "node", logLevel: "warn", plugins: notePackages } as const;

/** Each file costs Node a millisecond or two, so what a plain reconstruction needs, with all that it imports, comes in two. */
const COMMAND_CHUNKS: CodeSplittingGroup[] = [
  { name: "flags", test: /(cli[\\/](fit-)?flags|writers[\\/]units)\.ts$/, priority: 1 },
  { name: "engine", test: /(cli[\\/]reconstruct|readers[\\/]ply)\.ts$/ },
];

/** Each target is built by name (`npm run build -- cli worker`), or all of them in this order. */
const targets: Record<string, () => Promise<unknown>> = {
  kernels: async () => (await import("./build-kernels.ts")).buildKernels(),
  worker: () =>
    build({ ...shared, input: "workers/node-worker.ts", output: { file: "dist/worker.cjs", format: "cjs" } }),
  cli: () => bundleModules("cli/zeroset.ts", "dist/cli", COMMAND_CHUNKS).then(writeLicences),
  library: () => bundleModules("index.ts", "dist/library"),
  types: async () => (await import("./build-types.ts")).buildTypes(),
  renderer: async () => (await import("./build-app.ts")).buildRenderer(),
  shell: async () => (await import("./build-app.ts")).buildShell(),
};

async function bundleModules(input: string, dir: string, groups: CodeSplittingGroup[] = []): Promise<void> {
  rmSync(dir, { recursive: true, force: true });
  await build({ ...shared, input, output: { dir, format: "esm", codeSplitting: { groups } } });
}

embedLazPerf();
embedWatlas();
const named = process.argv.slice(2);
for (const name of named.length > 0 ? named : Object.keys(targets)) await targets[name]();
