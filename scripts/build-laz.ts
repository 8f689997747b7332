import { readFileSync, writeFileSync } from "node:fs";

const PACKAGE = "node_modules/laz-perf/lib/web";

/**
 * laz-perf looks for its WebAssembly in a file beside its script, which no bundle has. This wraps the two into one
 * module that runs anywhere. Its web build needs nothing of a browser but a `window` to exist.
 */
export function embedLazPerf(): void {
  const script = readFileSync(`${PACKAGE}/laz-perf.js`, "utf8");
  const binary = readFileSync(`${PACKAGE}/laz-perf.wasm`, "base64");
  const lines = [
    "/*! laz-perf, by Hobu, Inc. and others, under the Apache License 2.0. Embedded by scripts/build-laz.ts. */",
    "const window = {};",
    // What follows the factory is its export for CommonJS and AMD.
    script.slice(0, script.lastIndexOf("if (typeof exports === 'object' && typeof module")),
    "export function loadLazPerf() {",
    `  const text = atob("${binary}");`,
    "  const wasmBinary = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));",
    "  return createLazPerf({ wasmBinary, print() {}, printErr() {} });",
    "}",
  ];
  writeFileSync("src/formats/readers/laz-perf.js", lines.join("\n"));
}
