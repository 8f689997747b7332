// The library. Whatever is exported here is promised for good; docs/library.md describes it.

export { type Alignment, type AlignOptions, align } from "./library/align.ts";
export { readCloud, writeMesh } from "./library/files.ts";
export { type Field, type Reconstruction, type ReconstructOptions, reconstruct } from "./library/reconstruct.ts";
export { type ReconstructFileOptions, reconstructFile } from "./library/reconstruct-file.ts";
export type { Cloud } from "./src/cloud/cloud.ts";
export type { Placement } from "./src/cloud/placement.ts";
export { InputError, OptionError } from "./src/errors.ts";
export type { CloudFile } from "./src/formats/read.ts";
export type { Mesh } from "./src/mesh/mesh.ts";
export type { Progress, Report } from "./src/report.ts";
export { fitScattered, type ScatteredData, type ScatteredFit } from "./src/scattered/fit.ts";
export type { ScatteredOptions } from "./src/scattered/options.ts";
