import type { Cloud, Scan } from "../cloud/cloud.ts";
import type { Frame } from "../cloud/frame.ts";
import type { Graph } from "../compute/generated.ts";
import { Bytes, Floats, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { LIGHT, MEDIUM } from "../compute/workspace.ts";
import type { Options } from "../options.ts";
import type { Vector3 } from "../vector.ts";

/** The file's normals for a graph's points, and how far they can be believed. */
export interface GivenNormals {
  normals: Vectors;
  /** Not 0 for each point that has one. */
  trusted: Bytes;
  /** Sound ones need nothing, patchy ones are wrong or missing here and there, unsigned ones give only the line. */
  state: "sound" | "patchy" | "unsigned";
}

/** Gives the graph the file's normals. Undefined if there are none, or they have nothing to do with the surface. */
export function adoptGivenNormals(
  outer: Workspace,
  graph: Graph,
  triples: Cloud["normals"],
  policy: Options["normals"],
  signsOnly: boolean,
): Promise<GivenNormals | undefined> {
  return outer.scoped(async (work) => {
    if (!triples || policy === "estimate") return undefined;
    const { count, order } = graph.tree;
    const normals = work.allocate(Vectors, count);
    await work.scoped(async (inner) => {
      // Clearing has all threads touch the fresh pages.
      const given = await inner.cleared(Floats, triples.length);
      given.view.set(triples);
      await inner.each("gatherNormals", count, LIGHT, order, given, normals);
    });
    const audit = work.record("Audit", { missing: 0, flat: 0, askew: 0, opposed: 0 });
    await work.each("auditNormals", count, 4 * MEDIUM, graph, normals, audit);
    const { missing, flat, askew, opposed } = audit;
    const isTrusted = policy === "keep";
    if (missing === count || (!isTrusted && askew > 0.3 * flat + 3)) return undefined;
    const trusted = work.allocate(Bytes, count);
    await work.each("adoptNormals", count, LIGHT, normals, signsOnly, graph.normals, trusted);
    if (isTrusted || opposed < 3) return { normals, trusted, state: missing > 0 ? "patchy" : "sound" };
    return { normals, trusted, state: opposed > 0.1 * flat ? "unsigned" : "patchy" };
  });
}

/** For each of a graph's points, the direction to its scanner, or 0 if it has none. */
export async function towardScanners(work: Workspace, graph: Graph, frame: Frame, scans: Scan[]): Promise<Vectors> {
  const unknown: Vector3 = [Number.NaN, Number.NaN, Number.NaN];
  const runs = scans
    .toSorted((a, b) => a.start - b.start)
    .flatMap(({ start, count, position }) => [
      { end: start, position: unknown },
      { end: start + count, position },
    ])
    .concat({ end: 2 ** 31 - 1, position: unknown });
  const table = work.allocate(Vectors, runs.length);
  for (const [index, { end, position }] of runs.entries()) {
    const place = position.map((value, axis) => (value - frame.origin[axis]) / frame.scale);
    table.view.set(place, 4 * index);
    table.viewAs(Int32Array)[4 * index + 3] = end;
  }
  const { count, points, order } = graph.tree;
  const hints = work.allocate(Vectors, count);
  await work.each("faceScanners", count, LIGHT, points, order, table, runs.length, hints);
  return hints;
}
