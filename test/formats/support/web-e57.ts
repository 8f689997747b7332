import { readFileSync } from "node:fs";
import * as bindings from "../../../node_modules/web-e57/e57_bg.js";

// The package's entry point needs a bundler that imports WebAssembly, so the two halves are joined here.
const compiled = new WebAssembly.Module(readFileSync("node_modules/web-e57/e57_bg.wasm"));
bindings.__wbg_set_wasm(new WebAssembly.Instance(compiled, { "./e57_bg.js": bindings }).exports);

/** The points of an E57 file as an independent reader finds them. */
export function independentPositions(file: Uint8Array): number[] {
  const lines = bindings.convertE57(file, "XYZ").trim().split("\n");
  return lines.flatMap((line) => line.split(" ").slice(0, 3).map(Number));
}
