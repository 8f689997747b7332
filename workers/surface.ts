import type { Mesh } from "../src/mesh/mesh.ts";
import type { Options } from "../src/options.ts";
import type { SurfaceArchive } from "../src/project/archive.ts";
import type { Control, FitReport } from "../src/report.ts";
import type { Vector3 } from "../src/vector.ts";

export interface FieldSamples {
  /** Close to the signed distance near the surface: negative inside, positive outside. */
  values: Float64Array;
  /** x, y, z for each point. */
  gradients: Float64Array;
}

/** The parts of the method that can be drawn. Positions are relative to `origin`, in the cloud's units. */
export interface MethodLayers {
  origin: Vector3;
  /** An even sample of the points that were fitted, and their unit normals. */
  points: Float32Array;
  normals: Float32Array;
  /** x, y, z and the signed value for each off-surface point of the subdomains below. */
  offSurface: Float32Array;
  /** x, y, z and radius for each of an even sample of the finest subdomains. */
  subdomains: Float32Array;
  /** The index in the cloud of every point that was dropped as a stray. */
  strays: Uint32Array;
}

export type { SurfaceArchive };

export interface Extraction {
  mesh: Mesh;
  cell: number;
  gap: number | null;
  specks: number;
  tunnels: number;
}

/** A field fitted to a cloud. It can be meshed any number of times. */
export interface FittedSurface {
  readonly report: FitReport;
  /** Meshes the zero set. A `coarseness` above 1 multiplies the cell size, for a preview. */
  extract(options: Options, control: Control, coarseness?: number): Promise<Extraction>;
  /** The field at x, y, z triples in the cloud's coordinates. */
  evaluate(points: Float64Array): FieldSamples;
  /** At most `limit` items in each sampled layer. */
  layers(limit: number): MethodLayers;
  archive(): SurfaceArchive;
}
