// The stages for a cloud that is too large for memory. docs/large-clouds.md describes them.

import { sizeOf } from "../src/assess/assess.ts";
import { findDoubts } from "../src/assess/doubts.ts";
import { type Cloud, pointCount } from "../src/cloud/cloud.ts";
import { chooseFrame, type Frame } from "../src/cloud/frame.ts";
import type { StreamedCloud } from "../src/cloud/streamed.ts";
import type { Pool } from "../src/compute/pool.ts";
import { Bytes } from "../src/compute/span.ts";
import { MEDIUM, type Workspace, withWorkspace } from "../src/compute/workspace.ts";
import { InputError } from "../src/errors.ts";
import { whyEmpty } from "../src/extract/extract.ts";
import { triangleBudget } from "../src/finish/budget.ts";
import { placeMesh, placeReport } from "../src/finish/place.ts";
import type { HeapMesh } from "../src/mesh/heap-mesh.ts";
import type { PiecedMesh } from "../src/mesh/pieced.ts";
import type { Options } from "../src/options.ts";
import type { Control, Report, Stage } from "../src/report.ts";
import { indexPositions } from "../src/spatial/tree.ts";
import { type Budget, trianglesFor } from "../src/tiles/budget.ts";
import type { Hem } from "../src/tiles/cut.ts";
import { Forecast } from "../src/tiles/forecast.ts";
import { planImplicit } from "../src/tiles/implicit-tiler.ts";
import { Layout } from "../src/tiles/layout.ts";
import { lightenPieces } from "../src/tiles/lighten.ts";
import { measurePieces } from "../src/tiles/measure.ts";
import { PieceStore, SEAMS, TRIANGLE_BYTES } from "../src/tiles/pieces.ts";
import { sewHems } from "../src/tiles/seams.ts";
import { sheetOf, uploadSheet } from "../src/tiles/sheet.ts";
import type { Shelf } from "../src/tiles/shelf.ts";
import { pointBytes, TileStore } from "../src/tiles/store.ts";
import { findHeaps, measureDensity, withoutRepeats } from "../src/tiles/survey.ts";
import { Tally } from "../src/tiles/tally.ts";
import type { Selection, Tiler } from "../src/tiles/tiler.ts";
import type { Vector3 } from "../src/vector.ts";

/** Overlaps add about this much to the points, in all but the smallest tiles. */
const USUAL_OVERLAP = 1.2;
/** The budget has this much to spare, for a tile that cannot be split any further. */
const MOST_OVERFULL = 1.6;

export interface TiledJob {
  sample: Cloud;
  streamed: StreamedCloud;
  options: Options;
  budget: Budget;
  shelf: Shelf;
  /** Hears, before the work starts, about how many bytes the shelf must take and how many triangles will come of it. */
  approve(needs: { bytes: number; triangles: number }): Promise<void>;
}

export interface Tiled {
  /** It is good for as long as the shelf is. */
  mesh: PiecedMesh;
  report: Report;
  /** Reports how much of the mesh has been written. */
  onWritten(fraction: number): void;
}

/** Undefined if the cloud turns out to be of a kind that cannot be tiled. */
export function meshInTiles(pool: Pool, job: TiledJob, control: Control): Promise<Tiled | undefined> {
  const { streamed, options } = job;
  const heaps = findHeaps(job.sample.positions);
  const sample = withoutRepeats(job.sample, heaps);
  const weight = streamed.count / pointCount(job.sample);
  const { signal } = control;
  return withWorkspace(pool, { signal }, async (home) => {
    control.onProgress?.({ stage: "prepare", fraction: 0 });
    const terrain = options.surface === "terrain" ? await import("../src/tiles/terrain-tiler.ts") : undefined;
    const select: Selection = terrain?.groundSelection(sample, options) ?? ((cloud) => ({ cloud, strays: 0 }));
    const { positions } = select(sample).cloud;
    const count = (weight * positions.length) / 3;
    const frame = chooseFrame(positions);
    const density = await measureDensity(home, frame, positions, count, terrain !== undefined);
    const triangles =
      options.cell === "auto" ? trianglesFor(count) : 3 * density.area * (frame.scale / options.cell) ** 2;
    const bytes = USUAL_OVERLAP * count * pointBytes(sample) + triangles * TRIANGLE_BYTES;
    await job.approve({ bytes, triangles: Math.min(triangles, triangleBudget(options)) });

    const tiler = await (terrain?.planTerrain ?? planImplicit)(
      home,
      frame,
      sample,
      weight * pointCount(sample),
      options,
    );
    if (!tiler) return undefined;
    const capacity = job.budget.tilePoints(triangles / count);
    const layout = new Layout(density, capacity, tiler.overlap);
    if (layout.fullest > MOST_OVERFULL * capacity) {
      throw new InputError(
        "Its tiles would have to overlap too far to fit in memory. Give it more --memory, or a smaller --gap, --offset, --cell or --smoothing.",
      );
    }
    // A workspace apart, so that a stage that consumes a tile's field cannot free the sample's levels with it.
    return withWorkspace(pool, { signal }, (work) => {
      Object.assign(work.seconds, home.seconds);
      return runPlan(work, job, { frame, heaps, select, tiler, layout }, control);
    });
  });
}

interface Plan {
  frame: Frame;
  heaps: Vector3[];
  select: Selection;
  tiler: Tiler;
  layout: Layout;
}

async function runPlan(work: Workspace, job: TiledJob, plan: Plan, control: Control): Promise<Tiled> {
  const { sample, streamed, options, budget, shelf } = job;
  const { frame, tiler, layout } = plan;
  const deviation = options.deviation === "auto" ? undefined : options.deviation;
  const forecast = new Forecast(control, deviation ? "deviation" : options.triangles === "auto" ? "none" : "triangles");
  const tiles = new TileStore(shelf, layout, frame, sample, plan.heaps);
  const dropped = await timed(work, "index", () => sortPoints(streamed, plan.select, tiles, forecast, control.signal));

  const pieces = new PieceStore(shelf, frame, sample.colors !== undefined);
  const { tally, hems } = await meshTiles(work, { tiler, layout, tiles, pieces }, forecast);
  const seamDoubts = await timed(work, "extract", async (scope) => {
    const { mesh, colors, doubts } = await sewHems(scope, frame, hems.splice(0), tiler.surface === "closed");
    pieces.put(SEAMS, { ...sheetOf(mesh), colors });
    return doubts;
  });
  if (pieces.triangleCount === 0) throw new InputError(whyEmpty(options));

  const fit = { ...tally.report(streamed.count, { ...dropped, duplicates: tiles.repeats }), seconds: work.seconds };
  const held = { offset: options.offset, spacing: fit.spacing };
  const measure = (onFraction: (fraction: number) => void) =>
    timed(work, "measure", (scope) => measurePieces(scope, pieces, tiler.points, held, onFraction));
  const measured = (fraction: number): void => forecast.report("measure", fraction);
  const isLightened = deviation !== undefined || pieces.triangleCount > triangleBudget(options);
  // Doubts are about the surface as it was extracted, and measures about the mesh that was made of it.
  const full = await measure(isLightened ? () => {} : measured);
  if (isLightened) {
    const onFraction = (fraction: number): void => forecast.report("decimate", fraction);
    const goal = { budget: triangleBudget(options), deviation, room: budget.simplified, onFraction };
    await timed(work, "decimate", (scope) => lightenPieces(scope, pieces, goal));
  }
  const { measures } = isLightened ? await measure(measured) : full;

  const remarks = tiler.remarks(tally.flaws);
  const doubts = [...remarks.doubts, ...seamDoubts, ...findDoubts({ ...full, fit, size: sizeOf(tiler.points) })];
  const warnings = [...remarks.warnings, ...fit.warnings, ...doubts.map(({ message }) => message)];
  const report = { ...fit, ...measures, filled: full.support.filled, tiles: layout.boxes.length, doubts, warnings };
  return {
    mesh: pieces.asMesh(frame.scale, (piece) => placeMesh(piece, options)),
    report: placeReport(report, options),
    onWritten: (fraction) => forecast.report("write", fraction),
  };
}

function timed<Result>(work: Workspace, stage: Stage, body: (scope: Workspace) => Promise<Result>): Promise<Result> {
  return work.stage(stage, body, null);
}

async function sortPoints(
  streamed: StreamedCloud,
  select: Selection,
  tiles: TileStore,
  forecast: Forecast,
  signal?: AbortSignal,
): Promise<{ strays: number; unused: number }> {
  const dropped = { strays: 0, unused: 0 };
  let done = 0;
  await streamed.each((batch) => {
    const { cloud, strays } = select(batch);
    tiles.add(cloud);
    dropped.strays += strays;
    dropped.unused += pointCount(batch) - pointCount(cloud) - strays;
    done += pointCount(batch);
    forecast.report("index", Math.min(done / streamed.count, 1));
  }, signal);
  return dropped;
}

interface Tiling {
  tiler: Tiler;
  layout: Layout;
  tiles: TileStore;
  pieces: PieceStore;
}

/** Puts each tile's body on the shelf, and keeps its hem. */
async function meshTiles(outer: Workspace, { tiler, layout, tiles, pieces }: Tiling, forecast: Forecast) {
  const [tally, hems] = [new Tally(), [] as Hem[]];
  const { counts } = tiles;
  const total = counts.reduce((sum, count) => sum + count);
  let done = 0;
  for (const [number, count] of counts.entries()) {
    outer.control.onProgress = forecast.follow(done / total, (done + count) / total);
    done += count;
    const tile = tiles.take(number);
    await outer.scoped(async (work) => {
      const meshed = await tiler.mesh(work, tile, layout, number);
      const { mesh, hem } = meshed;
      const [colors, hemColors] = await timed(work, "measure", (scope) =>
        paint(scope, pieces.frame, tile.cloud, [mesh, uploadSheet(scope, pieces.frame, hem)]),
      );
      pieces.put(hems.push({ ...hem, colors: hemColors }), { ...sheetOf(mesh), colors });
      tally.add(tile, meshed);
    });
  }
  outer.control.onProgress = undefined;
  return { tally, hems };
}

/** As `paintMesh`, for several meshes with one search tree. */
async function paint(
  work: Workspace,
  frame: Frame,
  { positions, colors }: Cloud,
  meshes: HeapMesh[],
): Promise<Uint8Array[]> {
  if (!colors) return [];
  const [tree, source] = [await indexPositions(work, frame, positions), work.copy(Bytes, colors)];
  const results: Uint8Array[] = [];
  for (const mesh of meshes) {
    const painted = work.allocate(Bytes, 3 * mesh.vertexCount);
    await work.each("paintVertices", mesh.vertexCount, MEDIUM, mesh, tree, source, painted);
    results.push(painted.view.slice());
  }
  return results;
}
