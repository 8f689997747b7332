import type { Cloud } from "../cloud/cloud.ts";
import type { Workspace } from "../compute/workspace.ts";
import type { Extraction } from "../extract/surface.ts";
import type { Flaws } from "../normals/evidence.ts";
import type { Doubt, FitReport } from "../report.ts";
import type { Hem } from "./cut.ts";
import type { Layout, Overlap } from "./layout.ts";
import type { Tile } from "./store.ts";

/** What the engine made of one tile. The mesh is its body. */
export interface MeshedTile extends Extraction {
  hem: Hem;
  /** About the tile with its overlap, of which `strays` are indices. */
  report: FitReport;
  strays: Uint32Array;
  flaws?: Flaws;
}

/** The points of a batch that go into tiles, and how many of the others are noise. */
export type Selection = (batch: Cloud) => { cloud: Cloud; strays: number };

/** What was decided for a whole cloud from its sample, and the way to mesh a tile by those decisions. */
export interface Tiler {
  surface: FitReport["surface"];
  overlap: Overlap;
  /** The positions of an even sample of the points that count. */
  points: Float64Array;
  mesh(work: Workspace, tile: Tile, layout: Layout, number: number): Promise<MeshedTile>;
  /** Once all tiles are meshed: what the sample's decisions, and the tiles' flaws taken together, give cause for. */
  remarks(flaws: Flaws | undefined): { warnings: string[]; doubts: Doubt[] };
}
