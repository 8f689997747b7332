// A terrain is a height field z = f(x, y), meshed on a grid that is cut to the outline of its points.

import { boundsOf } from "../src/cloud/bounds.ts";
import type { Cloud } from "../src/cloud/cloud.ts";
import { InputError, OptionError } from "../src/errors.ts";
import type { Options } from "../src/options.ts";
import type { Control, FitReport } from "../src/report.ts";
import { spreadIndices } from "../src/sampling.ts";
import { SiteIndex } from "../src/scattered/site-index.ts";
import { centreOf, gatherPoints } from "../src/scattered/sites.ts";
import { NODE_STRIDE } from "../src/scattered/subdomains.ts";
import { sharedArray } from "../src/shared-array.ts";
import { type Coverage, drawOutline, measureOutline } from "../src/terrain/coverage.ts";
import { esriGrid } from "../src/terrain/esri-grid.ts";
import { bridgeGaps } from "../src/terrain/gaps.ts";
import { findGround } from "../src/terrain/ground.ts";
import { heightField } from "../src/terrain/heights.ts";
import { liftMesh, planMesh } from "../src/terrain/mesh.ts";
import { Triangulation } from "../src/terrain/outline.ts";
import { archiveTerrain, type Terrain, unarchiveTerrain } from "../src/terrain/terrain.ts";
import type { Vector3 } from "../src/vector.ts";
import type { Pool } from "./pool.ts";
import type { Extraction, FieldSamples, FittedSurface, MethodLayers, SurfaceArchive } from "./surface.ts";
import { basisFor, fitHeights } from "./terrain-fit.ts";
import { paced, pause } from "./terrain-pacing.ts";

/** More points than this add nothing visible to an outline. */
const OUTLINE_POINTS = 500_000;
/** An island with the area of fewer points than this is a speck. */
const SPECK_POINTS = 10;

export async function fitTerrain(pool: Pool, cloud: Cloud, options: Options, control: Control): Promise<FittedSurface> {
  basisFor(options);
  const start = performance.now();
  const ground = await paced(findGround(cloud, options), control, "prepare", 0, 0.6);
  const { sites, index } = ground;
  const chosen = spreadIndices(sites.count, OUTLINE_POINTS).map((at) => index.order[at]);
  const sample = gatherPoints(sites.points, chosen);
  for (const [at, site] of chosen.entries()) sample[3 * at + 2] = sites.values[site];
  const triangulation = new Triangulation(sample);
  const spacing = triangulation.spacing * Math.sqrt(chosen.length / sites.count);
  await pause(control);
  const bridged = await paced(bridgeGaps(sites, index, triangulation, spacing), control, "prepare", 0.8, 1);
  const fitted = bridged === sites ? ground : { sites: bridged, index: new SiteIndex(bridged.points, 2) };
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
  return new TerrainSurface(pool, { report, model, sample, detail, strays: ground.strays }, triangulation);
}

export function restoreTerrain(pool: Pool, archive: SurfaceArchive): FittedSurface {
  return new TerrainSurface(pool, unarchiveTerrain(archive));
}

/** The heights as an ESRI ASCII grid, at the options' cell, gap and offset. */
export function encodeEsriGrid(surface: FittedSurface, options: Options): Iterable<Uint8Array> {
  if (!(surface instanceof TerrainSurface)) throw new OptionError("Only a terrain can be written as an ESRI grid.");
  const { model, sample } = surface.terrain;
  return esriGrid(surface.cover(options, 1).coverage, heightField(model), options.offset, boundsOf(sample).min[2]);
}

class TerrainSurface implements FittedSurface {
  readonly report: FitReport;
  private readonly origin: Vector3;

  constructor(
    private readonly pool: Pool,
    readonly terrain: Terrain,
    private triangulation?: Triangulation,
  ) {
    this.report = terrain.report;
    this.origin = centreOf(boundsOf(terrain.sample));
  }

  cover(options: Options, coarseness: number): { coverage: Coverage; gap: number } {
    const { sample, detail } = this.terrain;
    this.triangulation ??= new Triangulation(sample);
    const { kept, gap } = this.triangulation.outline(options.gap);
    const { area, leastCell } = measureOutline(this.triangulation, kept);
    // About four triangles a site, however much empty area is filled, but enough to show a small survey's curves.
    const sites = (this.report.points.used * this.report.spacing ** 2) / detail ** 2;
    const even = Math.min(Math.max(0.7 * detail, Math.sqrt(area / (4 * sites))), Math.sqrt(area) / 100);
    const cell = options.cell === "auto" ? Math.max(Number(even.toPrecision(2)), leastCell) : options.cell;
    const speckArea = options.strays === "remove" ? SPECK_POINTS * this.triangulation.spacing ** 2 : 0;
    const coverage = drawOutline(this.triangulation, kept, cell * coarseness, speckArea);
    if (coverage.depths.some((depth) => depth > 0)) return { coverage, gap };
    // A preview must not fail where the full mesh would not.
    if (coarseness > 1) return this.cover(options, 1);

    throw new InputError(`A cell of ${coverage.cell} is too large for this terrain.`);
  }

  async extract(options: Options, control: Control, coarseness = 1): Promise<Extraction> {
    const onFraction = (fraction: number) => control.onProgress?.({ stage: "extract", fraction });
    onFraction(0);
    const { coverage, gap } = this.cover(options, coarseness);
    await pause(control);
    const plan = planMesh(coverage);
    const count = plan.places.length / 2;
    const job = { model: this.terrain.model, places: plan.places, heights: sharedArray(Float64Array, 3 * count) };
    await this.pool.run("sampleHeights", job, { count, chunk: 4096, signal: control.signal, onFraction });
    const mesh = liftMesh(plan, job.heights, [...this.origin], options.offset);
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

  archive(): SurfaceArchive {
    return archiveTerrain(this.terrain);
  }
}
