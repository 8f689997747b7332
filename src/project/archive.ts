import type { FitReport } from "../report.ts";

export type ArchiveArray = Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** A fitted surface as plain data, from which it is restored without a new fit. */
export interface SurfaceArchive {
  kind: "implicit" | "terrain";
  report: FitReport;
  numbers: Record<string, number>;
  arrays: Record<string, ArchiveArray>;
}
