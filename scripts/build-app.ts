import { build } from "rolldown";

export async function buildRenderer(): Promise<void> {
  const vite = await import("vite");
  const logger = vite.createLogger("warn");
  await vite.build({
    configFile: false,
    root: "renderer",
    // Relative URLs, because in browser mode the page's path holds a secret.
    base: "./",
    logLevel: "warn",
    // One file each: Safari evaluates a worker's entry again when a lazy chunk imports it, and every call then runs twice.
    worker: { format: "es", rolldownOptions: { output: { codeSplitting: false } } },
    // A library's Node-only branches name modules that a browser lacks and never loads.
    customLogger: {
      ...logger,
      warn: (message) => /externalized for browser.*node_modules/.test(message) || logger.warn(message),
    },
    build: {
      outDir: "../dist/renderer",
      emptyOutDir: true,
      target: "es2023",
      license: { fileName: "licenses.md" },
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 1500,
    },
  });
}

/** One CommonJS file each: a sandboxed preload can be nothing else, and a worker in an asar archive is safest so. */
export async function buildShell(): Promise<void> {
  const inputs = {
    main: "electron/main.ts",
    preload: "electron/preload.ts",
    "export-worker": "host/export-worker.ts",
    "reader-worker": "host/reader-worker.ts",
  };
  for (const [name, input] of Object.entries(inputs)) {
    const output = { file: `dist/electron/${name}.cjs`, format: "cjs", codeSplitting: false } as const;
    await build({ input, output, platform: "node", external: ["electron"], logLevel: "warn" });
  }
}
