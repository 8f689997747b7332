import type { Winding } from "../compute/generated.ts";
import type { Workspace } from "../compute/workspace.ts";
import { spreadIndices } from "../sampling.ts";
import { vectorAt } from "../vector.ts";
import { traceRims } from "./ends.ts";
import { findFlatRims } from "./flat-rims.ts";
import { shareIndoors } from "./sight.ts";
import { isRoomLike } from "./viewpoint.ts";

/** The half-seen bores of a machined part pass for furniture too, but are less of it. */
const LEAST_FURNITURE = 0.008;
const FEWEST_SHADOWS = 2;

/**
 * Whether a surface that looks closed is a room: its walls are flat, and furniture stands within them that was seen
 * from some sides only and has left shadows. Filling those would only invent surface.
 */
export async function isFurnishedRoom(work: Workspace, winding: Winding, isInward: boolean): Promise<boolean> {
  const { graph } = winding;
  const normals = graph.normals.view;
  if (!isRoomLike(Array.from(spreadIndices(graph.tree.count, 1000), (point) => vectorAt(normals, point)))) return false;
  if ((await shareIndoors(work, winding, isInward ? -1 : 1)) < LEAST_FURNITURE) return false;
  const rims = await traceRims(work, graph);
  const capped = new Set(findFlatRims(rims).flatMap(({ ends }) => ends));
  return rims.filter(([end]) => !capped.has(end)).length >= FEWEST_SHADOWS;
}
