// Closes each flat rim of a solid with samples on its plane, which the fit then treats like any others.

import type { Graph } from "../compute/generated.ts";
import { Bytes, Integers, Vectors } from "../compute/span.ts";
import { HEAVY, type Workspace } from "../compute/workspace.ts";
import type { Options } from "../options.ts";
import type { Prepared } from "../prepare/prepare.ts";
import { quantile, spreadIndices } from "../sampling.ts";
import { buildGraph, SPACING_PER_REACH } from "../spatial/graph.ts";
import { allocatePoints, buildTree, copyPoints, pickVectors, pickWords } from "../spatial/tree.ts";
import type { Vector3 } from "../vector.ts";
import { cross, dot, minus, plus, unit, vectorAt } from "../vector.ts";
import { traceRims } from "./ends.ts";
import type { FlatRim } from "./flat-rims.ts";
import { findFlatRims } from "./flat-rims.ts";
import type { Hints, Oriented } from "./orient.ts";
import { orientSamples } from "./orient.ts";
import { allocateWinding, sumDipoles } from "./winding.ts";

/** A cap's samples keep this many spacings behind the walls. */
const MARGIN = 0.35;
const MOST_PLACES = 1e6;
/** In the spare lane of a normal, a negative thickness marks a sample that no point stands behind. */
const MADE_UP = -0.02;

interface Cap {
  places: Vector3[];
  normal: Vector3;
}

export async function orientAndCap(
  work: Workspace,
  prepared: Prepared,
  hints: Hints,
  options: Options,
): Promise<Oriented> {
  return capRims(work, await orientSamples(work, prepared, hints, options));
}

async function capRims(work: Workspace, oriented: Oriented): Promise<Oriented> {
  const mayCap = oriented.isClosed && oriented.outside > 0 && oriented.hasRims;
  const flatRims = mayCap
    ? findFlatRims(await traceRims(work, oriented.graph), oriented.kind === "lined" || oriented.findings.isLined)
    : [];
  // The fit has a use for links that are still true.
  if (oriented.denoising || oriented.thickened > 0) oriented.graph.links = null;
  if (flatRims.length > 0) await sumDipoles(work, oriented.winding);
  const caps: Cap[] = [];
  for (const rim of flatRims) caps.push(await work.scoped((inner) => layCap(inner, oriented, rim)));
  const laid = caps.filter(({ places }) => places.length > 0);
  return laid.length > 0 ? { ...(await withCaps(work, oriented, laid)), caps: laid.length } : oriented;
}

async function layCap(work: Workspace, oriented: Oriented, rim: FlatRim): Promise<Cap> {
  const { ends, normal, reach } = rim;
  const across = unit(cross(normal, Math.abs(normal[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
  const axes = [across, cross(normal, across)];
  const spans = axes.map((axis) => {
    const offsets = ends.map(({ place }) => dot(minus(place, rim.centre), axis));
    return [quantile(offsets, 0) - 2 * reach, quantile(offsets, 1) + 2 * reach];
  });
  const [[left, right], [bottom, top]] = spans;
  const spacing = Math.max(0.8 * SPACING_PER_REACH * reach, Math.sqrt(((right - left) * (top - bottom)) / MOST_PLACES));
  const centre = plus(rim.centre, normal, await heightOfEnd(work, oriented, rim));
  const places: Vector3[] = [];
  for (let row = 0, v = bottom; v < top; row++, v += spacing) {
    for (let u = left + (row % 2) * 0.5 * spacing; u < right; u += spacing)
      places.push(plus(plus(centre, axes[0], u), axes[1], v));
  }
  const tree = await treeOf(work, rim);
  const normals = await pickVectors(
    work,
    lanesOf(
      work,
      ends.map((end) => end.normal),
    ),
    tree.order,
  );
  const marks = work.allocate(Bytes, places.length);
  await work.each(
    "markCap",
    places.length,
    HEAVY,
    lanesOf(work, places),
    tree,
    normals,
    oriented.winding,
    MARGIN * spacing,
    marks,
  );
  const isKept = marks.view;
  return { places: places.filter((_, index) => isKept[index]), normal };
}

function lanesOf(work: Workspace, vectors: Vector3[]): Vectors {
  return work.copy(
    Vectors,
    vectors.flatMap((vector) => [...vector, 0]),
  );
}

function treeOf(work: Workspace, { ends }: FlatRim) {
  return buildTree(
    work,
    copyPoints(
      work,
      lanesOf(
        work,
        ends.map(({ place }) => place),
      ),
    ),
  );
}

/** How far past the plane of its last samples the surface really ends, going by the points that they came from. */
async function heightOfEnd(work: Workspace, { graph, denoising, findings }: Oriented, rim: FlatRim): Promise<number> {
  const raw = denoising?.raw ?? graph.tree;
  const points = raw.points.view;
  const band = Math.max(0.6 * rim.reach, 4 * findings.noise);
  const heightOf = (place: Vector3): number => dot(minus(place, rim.centre), rim.normal);
  const near = Array.from(spreadIndices(raw.count, 300_000), (point) => vectorAt(points, point)).filter(
    (place) => Math.abs(heightOf(place)) < band,
  );
  const [tree, nearest] = [await treeOf(work, rim), work.allocate(Integers, near.length)];
  await work.each("findNearest", near.length, HEAVY, tree, lanesOf(work, near), 1, nearest);
  const [ends, found] = [tree.points.view, nearest.view];
  const heights = near
    .filter((place, index) => Math.hypot(...minus(place, vectorAt(ends, found[index]))) < 2 * band + rim.reach)
    .map(heightOf);
  // Noise carries 0.4 of a deviation's worth of points past the end.
  return heights.length < 8 ? 0 : quantile(heights, 1 - Math.max((0.4 * findings.noise) / band, 0.02));
}

async function withCaps(work: Workspace, oriented: Oriented, caps: Cap[]): Promise<Oriented> {
  const { graph: old, denoising } = oriented;
  const count = caps.reduce((sum, { places }) => sum + places.length, old.tree.count);
  const [points, normals] = [allocatePoints(work, count), work.allocate(Vectors, count)];
  const [placed, facing] = [points.view, normals.view];
  let at = 4 * old.tree.count;
  placed.set(old.tree.points.view.subarray(0, at));
  facing.set(old.normals.view.subarray(0, at));
  for (const { places, normal } of caps) {
    for (const place of places) {
      placed.set([...place, 0], at);
      facing.set([...normal, MADE_UP], at);
      at += 4;
    }
  }
  const tree = await buildTree(work, points);
  const graph: Graph = await buildGraph(work, tree);
  graph.normals = await pickVectors(work, normals, tree.order);
  graph.links = null;
  const carried = (indices: Integers): Promise<Integers> => {
    const padded = work.allocate(Integers, count);
    padded.view.fill(-1).set(indices.view.subarray(0, old.tree.count));
    return pickWords(work, padded, tree.order);
  };
  if (denoising) denoising.origins = await carried(denoising.origins);
  tree.order = await carried(old.tree.order);
  return { ...oriented, graph, winding: allocateWinding(work, graph) };
}
