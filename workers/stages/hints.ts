import type { Cloud, Scan } from "../../src/cloud/cloud.ts";
import type { Address } from "../../src/simd/heap.ts";
import type { Frame } from "../../src/spatial/frame.ts";
import type { Vector3 } from "../../src/vector.ts";
import type { Graph } from "./graph.ts";
import { LIGHT, MEDIUM, type Workspace } from "./workspace.ts";

/** The file's normals for a graph's points, and how far they can be believed. */
export interface GivenNormals {
  address: Address;
  /** Sound ones need nothing, patchy ones are wrong or missing here and there, unsigned ones give only the line. */
  state: "sound" | "patchy" | "unsigned";
}

/** Undefined if the cloud has none, or they have nothing to do with its surface. */
export async function givenNormals(
  work: Workspace,
  graph: Graph,
  normals: Cloud["normals"],
  isTrusted: boolean,
): Promise<GivenNormals | undefined> {
  if (!normals) return undefined;
  const { count, order } = graph.tree;
  const [triples, address, tally] = [work.copyOf(normals), work.allocate(16 * count), work.zeroed(16)];
  await work.each("gatherNormals", count, LIGHT, order, triples, address);
  await work.each("auditNormals", count, 4 * MEDIUM, graph.record, address, tally);
  const [missing, flat, askew, opposed] = work.integers(tally, 4);
  work.free(triples, tally);
  if (missing === count || (!isTrusted && askew > 0.3 * flat + 3)) return undefined;
  if (isTrusted || opposed < 3) return { address, state: missing > 0 ? "patchy" : "sound" };
  return { address, state: opposed > 0.1 * flat ? "unsigned" : "patchy" };
}

/** For each of a graph's points, the direction to its scanner, or 0 if it has none. */
export async function towardScanners(work: Workspace, graph: Graph, frame: Frame, scans: Scan[]): Promise<Address> {
  const unknown: Vector3 = [Number.NaN, Number.NaN, Number.NaN];
  const runs = scans
    .toSorted((a, b) => a.start - b.start)
    .flatMap(({ start, count, position }) => [
      { end: start, position: unknown },
      { end: start + count, position },
    ])
    .concat({ end: 2 ** 31 - 1, position: unknown });
  const table = work.allocate(16 * runs.length);
  for (const [index, { end, position }] of runs.entries()) {
    work.floats(table + 16 * index, 3).set(position.map((value, axis) => (value - frame.origin[axis]) / frame.scale));
    work.integers(table + 16 * index + 12, 1)[0] = end;
  }
  const { count, points, order } = graph.tree;
  const hints = work.allocate(16 * count);
  await work.each("faceScanners", count, LIGHT, points, order, table, runs.length, hints);
  work.free(table);
  return hints;
}
