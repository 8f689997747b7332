import type { Workspace } from "../compute/workspace.ts";
import type { FieldSamples } from "../implicit/field.ts";
import type { MethodLayers } from "../implicit/layers.ts";
import type { HeapMesh } from "../mesh/heap-mesh.ts";
import type { Options } from "../options.ts";
import type { SurfaceArchive } from "../project/archive.ts";
import type { FitReport } from "../report.ts";

export interface Extraction {
  mesh: HeapMesh;
  cell: number;
  gap: number | null;
  specks: number;
  tunnels: number;
}

/** An implicit surface or a terrain, fitted to a cloud. It can be meshed any number of times. */
export interface FittedSurface {
  readonly report: FitReport;
  /** Not 0 for each of the cloud's points that belongs to the object, if that was isolated. */
  readonly kept?: Uint8Array;
  /** Meshes the zero set. A `coarseness` above 1 multiplies the cell size, for a preview. */
  extract(work: Workspace, options: Options, coarseness: number): Promise<Extraction>;
  /** The field at x, y, z triples in the cloud's coordinates. */
  evaluate(points: Float64Array): FieldSamples;
  /** At most `limit` items in each sampled layer. */
  layers(limit: number): MethodLayers;
  /** A terrain's heights, divided by `heightScale`, as an ESRI ASCII grid at the options' cell, gap and offset. */
  heightGrid(options: Options, heightScale?: number): Iterable<Uint8Array>;
  archive(): SurfaceArchive;
}
