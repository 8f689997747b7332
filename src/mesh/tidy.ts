import { Bytes } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { LIGHT } from "../compute/workspace.ts";
import { buildFans, sweepRegions } from "./fans.ts";
import type { HeapMesh } from "./heap-mesh.ts";

const MOST_SWEEPS = 16;
/** Normals that differ by less than this are those of a flat face, and so are those that noise could have tilted apart. */
const FLAT_BEND = 0.012;
const BEND_PER_SLACK = 2;
/** A mesh with no creases, and no greater shares of slivers and of flat triangles than these, is tidy enough. */
const FEW_SLIVERS = 0.001;
const FEW_FLATS = 0.15;

/** Lengths are in the frame's units. */
export interface TidyRequest {
  /** Not 0 for each vertex on a crease. It is renumbered with the mesh. */
  creases?: Bytes;
  /** Whether flat parts may have large triangles. */
  isThinned: boolean;
  cell: number;
  /** A distance that is lost in the noise. */
  slack: number;
}

/**
 * Removes slivers from a marched mesh, and the vertices that its shape does not need, in place. If it is tidy enough to be
 * left as it is, the result marks the vertices round which it is crumpled.
 */
export function tidyMesh(
  outer: Workspace,
  mesh: HeapMesh,
  { creases, ...request }: TidyRequest,
): Promise<Bytes | undefined> {
  return outer.scoped(async (work) => {
    const { isThinned, cell, slack } = request;
    const [turns, crumpled] = [0, 1].map(() => work.zeroed(Bytes, mesh.vertexCount));
    const bend = isThinned ? Math.max(FLAT_BEND, (BEND_PER_SLACK * slack) / cell) : 0;
    const found = work.record("Untidiness", {
      mesh,
      creases: creases ?? null,
      turns,
      crumpled,
      bend,
      slivers: 0,
      flats: 0,
    });
    await work.each("markUntidy", mesh.triangleCount, LIGHT, found);
    if (!creases && found.slivers <= FEW_SLIVERS * mesh.triangleCount && found.flats <= FEW_FLATS * mesh.triangleCount)
      return crumpled;
    const fans = buildFans(work, mesh);
    const tidying = work.record("Tidying", {
      ...request,
      fans,
      turns,
      creases: creases ?? work.zeroed(Bytes, mesh.vertexCount),
      sweep: 1,
    });
    for (; tidying.sweep <= MOST_SWEEPS && turns.view.includes(tidying.sweep); tidying.sweep++) {
      await sweepRegions(work, mesh, "tidyVertices", tidying);
    }
    const { vertexCount } = mesh;
    work.kernels.dropUnused(fans, null);
    if (creases) work.kernels.followNumbers(vertexCount, fans.heads, Number(creases), 1);
    return undefined;
  });
}
