// The library. Whatever is exported here is promised for good; docs/library.md describes it.
export type { Cloud } from "./src/cloud/cloud.ts";
export { InputError, OptionError } from "./src/errors.ts";
export type { CloudFile } from "./src/formats/read.ts";
export type { Mesh } from "./src/mesh/mesh.ts";
export type { Progress, Report } from "./src/report.ts";
export { fitScattered, type ScatteredData, type ScatteredFit } from "./src/scattered/fit.ts";
export type { ScatteredOptions } from "./src/scattered/options.ts";
export { type Field, type Reconstruction, type ReconstructOptions, reconstruct } from "./workers/library.ts";
export { readCloud, writeMesh } from "./workers/library-files.ts";
