import { findTerraces } from "../../src/normals/terraces.ts";
import { buildGraph, freeGraph, type Graph, LINKS } from "./graph.ts";
import { allocatePoints, buildTree, composeOrder, freeTree, pickVectors } from "./tree.ts";
import { MEDIUM, type Workspace } from "./workspace.ts";

/** How many points a ramp between terraces is averaged over. */
const RAMP_POINTS = 40;

export interface Rejoined {
  graph: Graph;
  /** The error that rounding left in each of the graph's points, as a standard deviation. */
  rounding?: Float32Array;
}

/** Where depth was rounded to terraces, joins them by ramps so that they form one surface again. */
export async function rejoinTerraces(work: Workspace, graph: Graph): Promise<Rejoined> {
  const { count } = graph.tree;
  const [points, reaches] = [work.floats(graph.tree.points, 4 * count), work.floats(graph.reaches, count)];
  const terraces = findTerraces({
    points,
    links: work.integers(graph.links, LINKS * count),
    linkCount: LINKS,
    reaches,
  });
  if (!terraces) return { graph };
  const { axis, levels } = terraces;
  const steps = reaches.map((_, point) => levels.get(points[4 * point + axis])?.step ?? 0);
  const rounding = steps.map((step) => step / Math.sqrt(12));
  if (!terraces.isBroken) return { graph, rounding };

  const closedUp = await pickVectors(work, graph.tree.points, count);
  const closed = work.floats(closedUp, 4 * count);
  for (let point = 0; point < count; point++) {
    closed[4 * point + axis] = levels.get(points[4 * point + axis])?.closed ?? 0;
    points[4 * point + 3] = Number(steps[point] > reaches[point] / 2);
  }
  const closedTree = await buildTree(work, closedUp, count);
  const averaged = allocatePoints(work, count);
  await work.each("averageNeighbors", count, MEDIUM, closedTree.record, RAMP_POINTS, graph.tree.points, averaged);
  const tree = await buildTree(work, averaged, count);
  const reordered = Float32Array.from(work.integers(tree.order, count), (point) => rounding[point]);
  await composeOrder(work, tree, graph.tree.order);
  freeGraph(work, graph);
  for (const old of [graph.tree, closedTree]) freeTree(work, old);
  return { graph: await buildGraph(work, tree), rounding: reordered };
}
