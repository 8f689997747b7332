// Builds, unless nothing has changed since the last build. npm runs this on installing, and again for every `npx zeroset`.
import { isStale } from "./staleness.ts";

const SOURCES = [
  ..."src workers host cli library electron renderer scripts".split(" "),
  ..."index.ts package.json package-lock.json tsconfig.json tsconfig.types.json".split(" "),
];

/** The last file that each target writes. */
const PRODUCTS = [
  "worker.cjs",
  "licenses.md",
  "cli/zeroset.js",
  "library/index.js",
  "types/index.d.ts",
  "renderer/index.html",
  "electron/export-worker.cjs",
  "electron/reader-worker.cjs",
].map((name) => `dist/${name}`);

if (isStale(PRODUCTS, SOURCES)) await import("./build.ts");
