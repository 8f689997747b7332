// Samples for a cloud that is a sheet at no size: a solid filled with points, or one no thicker than its noise.
// A filled cloud ends sharply, at its envelope. Noise fades out, and then the surface lies further in.

import type { Graph } from "../compute/generated.ts";
import { Integers, Vectors } from "../compute/span.ts";
import { MEDIUM, type Workspace } from "../compute/workspace.ts";
import { buildGraph, SPACING_PER_REACH } from "../spatial/graph.ts";
import { allocatePoints, buildTree, pickVectors, spreadSubset, subtree } from "../spatial/tree.ts";
import { dot, vectorAt } from "../vector.ts";
import { findEnvelope } from "./envelope.ts";
import type { Prepared } from "./prepare.ts";
import { measureEdge, surfaceDepth } from "./profiles.ts";
import { unshrink } from "./unshrink.ts";

const EVENING_PASSES = 2;
/** A cloud that ends more softly than this many cells is noisy. */
const SOFTEST_FILLED = 0.4;
const LEAST_DEPTH = 2.6;
/** Fewer points have no density to speak of. */
const FEWEST_POINTS = 1000;

/** Samples whose normals face outward already. */
export async function prepareSkin(work: Workspace, first: Prepared): Promise<Prepared | undefined> {
  const { frame, findings } = first;
  const raw = first.denoising?.raw ?? first.graph.tree;
  if (raw.count < FEWEST_POINTS) return undefined;
  const envelope = findEnvelope(raw.points.view, findings.spacing / SPACING_PER_REACH);
  const { crossings, corner, cell } = envelope;
  if (crossings.length < 200) return undefined;
  const { noise, isThin } = measureEdge(envelope);
  // A layer that is thinner than the grid can show would get the grid's own blur for its thickness.
  if (isThin && noise <= SOFTEST_FILLED) return undefined;
  const [places, sides] = [allocatePoints(work, crossings.length), work.allocate(Vectors, crossings.length)];
  const [placed, facing] = [places.view, sides.view];
  for (const [index, crossing] of crossings.entries()) {
    const depth = surfaceDepth(envelope, crossing, noise);
    placed.set(
      crossing.place.map((value, axis) => corner[axis] + cell * (value - depth * crossing.normal[axis])),
      4 * index,
    );
    facing.set([...crossing.normal, 0], 4 * index);
  }
  const tree = await buildTree(work, places);
  const normals = await pickVectors(work, sides, tree.order);
  const moved = work.allocate(Vectors, tree.count);
  for (let pass = 0; pass < EVENING_PASSES; pass++) {
    await work.each("evenSkin", tree.count, MEDIUM, tree, normals, moved, sides);
    tree.points.view.set(moved.view);
    normals.view.set(sides.view);
    work.kernels.fitBoxes(tree, -1);
  }
  const graph = await buildGraph(work, await subtree(work, tree, await spreadSubset(work, tree, Uint8Array.of(3), 31)));
  graph.normals = await pickVectors(work, normals, graph.tree.order);
  const regions = work.copy(Vectors, [
    1.15 * noise * cell,
    cell,
    Math.min(Math.max((raw.count / graph.tree.count) * 20, 30), 600),
    2,
  ]);
  // The points of a noisy cloud place the skin better, if it is thick enough to tell their sides apart.
  const denoising =
    noise > SOFTEST_FILLED && meanDepth(graph) > LEAST_DEPTH * noise * cell
      ? work.record("Denoising", { raw, regions, shift: 31, origins: work.zeroed(Integers, graph.tree.count) })
      : undefined;
  const deviation = noise > SOFTEST_FILLED ? noise * cell : 0;
  if (deviation > 0 && !denoising) {
    unshrink(graph, deviation);
    work.kernels.fitBoxes(graph.tree, -1);
  }
  return { frame, graph, denoising, findings: { ...findings, noise: deviation, smoothing: deviation }, kind: "skin" };
}

/** A solid's volume over its area. */
function meanDepth({ tree, normals, reaches }: Graph): number {
  const [points, facing] = [tree.points.view, normals.view];
  let [volume, area] = [0, 0];
  for (const [sample, reach] of reaches.view.entries()) {
    volume += (reach * reach * dot(vectorAt(points, sample), vectorAt(facing, sample))) / 3;
    area += reach * reach;
  }
  return volume / area;
}
