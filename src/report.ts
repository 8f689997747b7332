import type { Options } from "./options.ts";
import type { Place } from "./places.ts";
import type { Vector3 } from "./vector.ts";

export type Stage =
  | "read"
  | "align"
  | "isolate"
  | "index"
  | "prepare"
  | "normals"
  | "fit"
  | "extract"
  | "thicken"
  | "decimate"
  | "texture"
  | "measure"
  | "write";

export interface Progress {
  stage: Stage;
  /** The share of this stage that is done, from 0 to 1. */
  fraction: number;
  /** An estimate for the whole run. Only a run in tiles makes one. */
  secondsLeft?: number;
}

/** How a caller follows and stops long work. */
export interface Control {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** The plane that an isolated object stands on, in the cloud's coordinates. */
export interface Base {
  /** The middle of the footprint. */
  point: Vector3;
  /** A unit vector that points up. */
  normal: Vector3;
}

/** What the fit found in the cloud and what it decided. Lengths are in the cloud's units. */
export interface FitReport {
  /** `given` is the sum of the others. `unused` points are left out by choice, such as those above a terrain's ground. */
  points: { given: number; used: number; duplicates: number; strays: number; unused: number };
  surface: Exclude<Options["surface"], "auto">;
  /** Where the normals came from. "scanner" ones were estimated and turned toward the scanner. */
  normals: "file" | "repaired" | "estimated" | "scanner" | "none";
  spacing: number;
  /** The estimated standard deviation of the points about the surface. */
  noise: number;
  smoothing: number;
  method: Options["method"];
  kernel: Options["kernel"];
  /** The shape parameter, for kernels that have one. */
  shape: number | null;
  subdomains: number;
  centres: number;
  /** With the global method: its solver's iterations, and the most by which it misses its centres. */
  iterations?: number;
  residual?: number;
  warnings: string[];
  /** Missing for a terrain, and in the projects of version 1. */
  doubts?: Doubt[];
  base?: Base;
  seconds: Partial<Record<Stage, number>>;
}

export interface MeshMeasures {
  vertices: number;
  triangles: number;
  watertight: boolean;
  parts: number;
  area: number;
  /** Null unless the mesh is watertight. */
  volume: number | null;
}

/** A reason to distrust a mesh. */
export interface Doubt {
  /** The cause and what to try. It is among the report's warnings too. */
  message: string;
  /** Balls round the worst places, in the mesh's coordinates. None if the doubt is about the whole mesh. */
  places: Place[];
}

/** The closing summary of a reconstruction. */
export interface Report extends FitReport, MeshMeasures {
  /** The cell size where the points have their typical spacing. */
  cell: number;
  /** The widest gap that was filled, for an open surface or a terrain. */
  gap: number | null;
  /** Floating fragments that were removed from the mesh. */
  specks: number;
  /** Pinholes and threads, narrower than the points could show, that were removed from a closed mesh. */
  tunnels: number;
  /** Distance from the mesh of an even sample of the used points. */
  distance: { mean: number; p99: number; max: number };
  /** The share of the area that no point stands behind, from 0 to 1. */
  filled: number;
  /** How many tiles the cloud was meshed in, if it was too large for one piece. */
  tiles?: number;
  doubts: Doubt[];
}
