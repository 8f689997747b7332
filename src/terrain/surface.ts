// A terrain is a height field z = f(x, y), meshed on a grid that is cut to the outline of its points.

import { boundsOf } from "../cloud/bounds.ts";
import type { Cloud } from "../cloud/cloud.ts";
import type { Pool } from "../compute/pool.ts";
import type { Workspace } from "../compute/workspace.ts";
import { InputError } from "../errors.ts";
import type { Extraction, FittedSurface } from "../extract/surface.ts";
import type { FieldSamples } from "../implicit/field.ts";
import type { MethodLayers } from "../implicit/layers.ts";
import { uploadMesh } from "../mesh/heap-mesh.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Options } from "../options.ts";
import type { SurfaceArchive } from "../project/archive.ts";
import type { Control, FitReport } from "../report.ts";
import { spreadIndices } from "../sampling.ts";
import { SiteIndex } from "../scattered/site-index.ts";
import { centreOf, gatherPoints, type Sites } from "../scattered/sites.ts";
import { NODE_STRIDE } from "../scattered/subdomains.ts";
import { sharedArray } from "../shared-array.ts";
import { Triangulation } from "../spatial/triangulation.ts";
import type { Vector3 } from "../vector.ts";
import { gridCell, meshCell, thinTerrain } from "./cells.ts";
import { type Coverage, drawOutline, measureOutline } from "./coverage.ts";
import { esriGrid } from "./esri-grid.ts";
import { basisFor, fitHeights } from "./fit.ts";
import { bridgeGaps } from "./gaps.ts";
import { findGround, type Ground } from "./ground.ts";
import { heightField } from "./heights.ts";
import { liftMesh, planMesh } from "./mesh.ts";
import { paced, pause } from "./pacing.ts";
import { SAMPLE_HEIGHTS_TASK } from "./tasks.ts";
import { archiveTerrain, type Terrain, unarchiveTerrain } from "./terrain.ts";

/** More points than this add nothing visible to an outline. */
const OUTLINE_POINTS = 500_000;
/** An island with the area of fewer points than this is a speck. */
export const SPECK_POINTS = 10;

/** The ground of a cloud, its outline, and its sites followed by those that bridge its gaps. */
export interface Survey {
  ground: Ground;
  /** x, y, z for the points that are triangulated. */
  sample: Float64Array;
  triangulation: Triangulation;
  spacing: number;
  bridged: Sites;
}

export async function surveyGround(cloud: Cloud, options: Options, control: Control): Promise<Survey> {
  basisFor(options);
  const ground = await paced(findGround(cloud, options), control, "prepare", 0, 0.6);
  const { sites, index } = ground;
  const chosen = spreadIndices(sites.count, OUTLINE_POINTS).map((at) => index.order[at]);
  const sample = gatherPoints(sites.points, chosen);
  for (const [at, site] of chosen.entries()) sample[3 * at + 2] = sites.values[site];
  const triangulation = new Triangulation(sample);
  const spacing = triangulation.spacing * Math.sqrt(chosen.length / sites.count);
  await pause(control);
  // One function spans gaps by itself.
  const bridged =
    options.method === "global"
      ? sites
      : await paced(bridgeGaps(sites, index, triangulation, spacing), control, "prepare", 0.8, 1);
  return { ground, sample, triangulation, spacing, bridged };
}

export async function fitTerrain(pool: Pool, cloud: Cloud, options: Options, control: Control): Promise<FittedSurface> {
  const { terrain, triangulation } = await fitGround(pool, cloud, options, control);
  return new TerrainSurface(terrain, triangulation);
}

export async function fitGround(
  pool: Pool,
  cloud: Cloud,
  options: Options,
  control: Control,
): Promise<{ terrain: Terrain; triangulation: Triangulation }> {
  const start = performance.now();
  const { ground, sample, triangulation, spacing, bridged } = await surveyGround(cloud, options, control);
  const fitted = bridged === ground.sites ? ground : { sites: bridged, index: new SiteIndex(bridged.points, 2) };
  control.onProgress?.({ stage: "prepare", fraction: 1 });
  await pause(control);

  const prepared = performance.now();
  const { model, detail, ...fit } = await fitHeights(pool, fitted, spacing, options, control);
  const warnings = [...ground.warnings, ...fit.warnings];
  if (fit.noise > 2 * spacing) {
    warnings.push(
      "The heights scatter widely, as on walls, trees or overhangs. A terrain passes through their middle.",
    );
  }
  const report: FitReport = {
    ...fit,
    points: ground.points,
    surface: "terrain",
    normals: options.method === "hermite" ? "file" : "none",
    spacing,
    method: options.method,
    warnings,
    seconds: { prepare: (prepared - start) / 1000, fit: (performance.now() - prepared) / 1000 },
  };
  return { terrain: { report, model, sample, detail, strays: ground.strays, isThinned: !cloud.colors }, triangulation };
}

/** The mesh over an outline, at the terrain's heights and `lift` above them. */
export async function liftCoverage(
  work: Workspace,
  { model }: Terrain,
  coverage: Coverage,
  origin: Vector3,
  lift: number,
): Promise<Mesh> {
  await pause(work.control);
  const plan = planMesh(coverage);
  const count = plan.places.length / 2;
  const job = { model, places: plan.places, heights: sharedArray(Float64Array, 3 * count) };
  await work.toward(0.8).run(SAMPLE_HEIGHTS_TASK, job, count, 4096);
  return liftMesh(plan, job.heights, [...origin], lift);
}

export function restoreTerrain(archive: SurfaceArchive): FittedSurface {
  return new TerrainSurface(unarchiveTerrain(archive));
}

class TerrainSurface implements FittedSurface {
  readonly report: FitReport;
  private readonly origin: Vector3;

  constructor(
    private readonly terrain: Terrain,
    private triangulation?: Triangulation,
  ) {
    this.report = terrain.report;
    this.origin = centreOf(boundsOf(terrain.sample));
  }

  private cover(options: Options, coarseness: number, cellFor = meshCell): { coverage: Coverage; gap: number } {
    const { sample } = this.terrain;
    this.triangulation ??= new Triangulation(sample);
    const { kept, gap } = this.triangulation.outline(options.gap);
    const { area, leastCell } = measureOutline(this.triangulation, kept);
    const cell = options.cell === "auto" ? Math.max(cellFor(this.terrain, area), leastCell) : options.cell;
    const speckArea = options.strays === "remove" ? SPECK_POINTS * this.triangulation.spacing ** 2 : 0;
    const coverage = drawOutline(this.triangulation, kept, cell * coarseness, speckArea);
    if (coverage.depths.some((depth) => depth > 0)) return { coverage, gap };
    // A preview must not fail where the full mesh would not.
    if (coarseness > 1) return this.cover(options, 1);

    throw new InputError(`A cell of ${coverage.cell} is too large for this terrain.`);
  }

  async extract(work: Workspace, options: Options, coarseness: number): Promise<Extraction> {
    const { coverage, gap } = this.cover(options, coarseness);
    const mesh = await uploadMesh(work, await liftCoverage(work, this.terrain, coverage, this.origin, options.offset));
    // A preview is soon replaced.
    if (this.terrain.isThinned && options.cell === "auto" && coarseness === 1)
      await thinTerrain(work, mesh, this.terrain, coverage.cell);
    return { mesh, cell: coverage.cell, gap, specks: coverage.specks, tunnels: 0 };
  }

  /** The distance from the tangent plane straight above or below, with that plane's normal as the gradient. */
  evaluate(points: Float64Array): FieldSamples {
    const field = heightField(this.terrain.model);
    const values = new Float64Array(points.length / 3);
    const gradients = new Float64Array(points.length);
    const slope = new Float64Array(3);
    for (let point = 0, at = 0; at < points.length; point++, at += 3) {
      const height = field.evaluate(points[at], points[at + 1], 0, slope);
      const upward = 1 / Math.sqrt(1 + slope[0] ** 2 + slope[1] ** 2);
      values[point] = (points[at + 2] - height) * upward;
      gradients[at] = -slope[0] * upward;
      gradients[at + 1] = -slope[1] * upward;
      gradients[at + 2] = upward;
    }
    return { values, gradients };
  }

  layers(limit: number): MethodLayers {
    const { sample, model, strays } = this.terrain;
    const { origin } = this;
    const points = gatherPoints(sample, spreadIndices(sample.length / 3, limit));
    const subdomains: number[] = [];
    if ("partition" in model) {
      const { nodes } = model.partition;
      const leaves = [...Array(nodes.length / NODE_STRIDE).keys()].filter((node) => nodes[NODE_STRIDE * node + 5] >= 0);
      for (const at of spreadIndices(leaves.length, limit)) {
        const [x, y, , radius] = nodes.subarray(NODE_STRIDE * leaves[at]);
        const height = heightField(model).evaluate(x, y, 0, new Float64Array(3));
        subdomains.push(x - origin[0], y - origin[1], height - origin[2], radius);
      }
    }
    return {
      origin,
      points: Float32Array.from(points, (value, at) => value - origin[at % 3]),
      normals: Float32Array.from(this.evaluate(points).gradients),
      offSurface: new Float32Array(0),
      subdomains: Float32Array.from(subdomains),
      strays: strays.slice(),
    };
  }

  heightGrid(options: Options, heightScale?: number): Iterable<Uint8Array> {
    const { model, sample } = this.terrain;
    const { coverage } = this.cover(options, 1, gridCell);
    return esriGrid(coverage, heightField(model), options.offset, boundsOf(sample).min[2], heightScale);
  }

  archive(): SurfaceArchive {
    return archiveTerrain(this.terrain);
  }
}
