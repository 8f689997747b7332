// Terrain. The sample gives the outline, and the heights in wide gaps. Each tile is fitted as a whole terrain would be.

import { SUPPORT_POINTS } from "../assess/support.ts";
import type { Bounds } from "../cloud/bounds.ts";
import { isGround, isNoise, isUnclassified } from "../cloud/classes.ts";
import { type Cloud, pointCount } from "../cloud/cloud.ts";
import { type Frame, intoFrame } from "../cloud/frame.ts";
import { mergeClouds } from "../cloud/merge.ts";
import { selectPoints } from "../cloud/select.ts";
import type { Workspace } from "../compute/workspace.ts";
import type { Options } from "../options.ts";
import type { Doubt } from "../report.ts";
import { spreadIndices } from "../sampling.ts";
import { gatherPoints, type Sites } from "../scattered/sites.ts";
import type { Outline } from "../spatial/triangulation.ts";
import { meshCell, thinTerrain } from "../terrain/cells.ts";
import { drawOutline, measureOutline } from "../terrain/coverage.ts";
import { fitGround, liftCoverage, SPECK_POINTS, type Survey, surveyGround } from "../terrain/surface.ts";
import { cutTile } from "./cut.ts";
import type { Layout, Overlap } from "./layout.ts";
import { uploadSheet } from "./sheet.ts";
import type { Tile } from "./store.ts";
import type { MeshedTile, Selection, Tiler } from "./tiler.ts";

/** Subdomains reach about this many spacings, and a gap that the sample cannot see this many of the sample's. */
const OVERLAP_SPACINGS = { own: 20, sample: 6 };
/** The cells round a tile's box that are meshed too. */
const WINDOW_CELLS = 6;

/** Chooses points by their classes as a terrain does, but by what the whole cloud has and not by what one tile has. */
export function groundSelection({ classes: sampled }: Cloud, { strays }: Options): Selection {
  const hasGround = sampled?.some(isGround);
  const dropsNoise = strays === "remove" && sampled?.every(isUnclassified) === false;
  return ({ classes, ...cloud }) => {
    if (!hasGround && !(dropsNoise && classes)) return { cloud, strays: 0 };
    const keep = (classes ?? new Uint8Array(pointCount(cloud))).map((kind) =>
      Number(hasGround ? isGround(kind) : !isNoise(kind)),
    );
    const kept = selectPoints(cloud, keep);
    return { cloud: kept, strays: hasGround ? 0 : pointCount(cloud) - pointCount(kept) };
  };
}

export async function planTerrain(
  work: Workspace,
  frame: Frame,
  cloud: Cloud,
  count: number,
  options: Options,
): Promise<Tiler> {
  const survey = await work.stage("prepare", () => surveyGround(cloud, options, work.control), null);
  return new TerrainTiler(survey, frame, count / pointCount(cloud), options);
}

class TerrainTiler implements Tiler {
  readonly surface = "terrain";
  readonly overlap: Overlap;
  readonly points: Float64Array;
  private readonly triangulation: Survey["triangulation"];
  private readonly outline: Outline;
  private readonly bridges: Cloud;
  private readonly warnings: string[];
  /** Of the points that go into tiles. */
  private readonly count: number;

  /** `weight` is how many points one of the sample stands for. */
  constructor(
    { ground, bridged, triangulation, sample }: Survey,
    private readonly frame: Frame,
    weight: number,
    private readonly options: Options,
  ) {
    this.triangulation = triangulation;
    this.outline = triangulation.outline(options.gap);
    this.bridges = cloudOf(bridged, ground.sites.count);
    this.warnings = ground.warnings;
    this.count = weight * ground.sites.count;
    this.points = gatherPoints(sample, spreadIndices(sample.length / 3, SUPPORT_POINTS));
    this.overlap = {
      spacings: Math.max(OVERLAP_SPACINGS.own, OVERLAP_SPACINGS.sample * Math.sqrt(weight)),
      length: options.cell === "auto" ? 0 : (2 * options.cell) / frame.scale,
    };
  }

  async mesh(work: Workspace, tile: Tile, layout: Layout, number: number): Promise<MeshedTile> {
    work.pool.collect?.();
    const { options, frame, triangulation } = this;
    const { kept, gap } = this.outline;
    const box = layout.boxes[number];
    const count = pointCount(tile.cloud);
    const { positions, normals } = tile.cloud;
    const bridges = this.bridgesNear(box);
    const cloud = pointCount(bridges) > 0 ? mergeClouds([{ positions, normals }, bridges]) : tile.cloud;
    const { terrain } = await fitGround(work.pool, cloud, options, work.control);
    for (const stage of ["prepare", "fit"] as const)
      work.seconds[stage] = (work.seconds[stage] ?? 0) + (terrain.report.seconds[stage] ?? 0);

    return work.stage(
      "extract",
      async (inner) => {
        const window = (margin: number): number[] =>
          [box.min, box.max].flatMap((corner, end) =>
            [0, 1].map((axis) => frame.origin[axis] + frame.scale * corner[axis] + (2 * end - 1) * margin),
          );
        const area = (measureOutline(triangulation, kept, window(0)).area * count) / tile.own;
        const cell =
          options.cell === "auto" ? meshCell(terrain, area, count / this.count) || terrain.detail : options.cell;
        const speckArea = options.strays === "remove" ? SPECK_POINTS * triangulation.spacing ** 2 : 0;
        const coverage = drawOutline(triangulation, kept, cell, speckArea, window(WINDOW_CELLS * cell));
        const lifted = await liftCoverage(inner, terrain, coverage, frame.origin, options.offset);
        for (let at = 0; at < lifted.positions.length; at++) lifted.positions[at] /= frame.scale;
        const { body, hem } = inner.briefly((scope) =>
          cutTile(scope, { mesh: uploadSheet(scope, frame, { ...lifted, pinned: 0 }) }, box),
        );
        if (options.cell === "auto" && !tile.cloud.colors) await thinTerrain(inner, body.mesh, terrain, cell);
        const { report, strays } = terrain;
        return { mesh: body.mesh, hem, report, strays, cell, gap, specks: coverage.specks, tunnels: 0 };
      },
      null,
    );
  }

  /** Those in a wide gap lie far apart, so they are taken from well beyond the box. */
  private bridgesNear({ min, max }: Bounds): Cloud {
    const lanes = new Float32Array(4 * pointCount(this.bridges));
    intoFrame(this.frame, this.bridges.positions, lanes);
    const margin = this.triangulation.outline("auto").gap / 2 / this.frame.scale;
    const isNear = (at: number, axis: number): boolean =>
      Math.max(min[axis] - lanes[4 * at + axis], lanes[4 * at + axis] - max[axis]) < margin;
    return selectPoints(
      this.bridges,
      new Uint8Array(lanes.length / 4).map((_, at) => Number(isNear(at, 0) && isNear(at, 1))),
    );
  }

  remarks(): { warnings: string[]; doubts: Doubt[] } {
    return { warnings: this.warnings, doubts: [] };
  }
}

/** The sites from `first` on. */
function cloudOf({ points, values, gradients }: Sites, first: number): Cloud {
  const positions = points.slice(3 * first).map((value, at) => (at % 3 === 2 ? values[first + (at - 2) / 3] : value));
  const normals =
    gradients && Float32Array.from(gradients.subarray(3 * first), (slope, at) => (at % 3 === 2 ? 1 : -slope));
  return { positions, normals };
}
