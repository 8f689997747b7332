// The measures of a mesh that is in pieces.

import { measureDistances, summarizeDistances } from "../assess/measure.ts";
import { measureSupport, type Support } from "../assess/support.ts";
import type { Workspace } from "../compute/workspace.ts";
import { type HeapMesh, labelParts } from "../mesh/heap-mesh.ts";
import { renumbered } from "../mesh/pieced.ts";
import type { MeshMeasures, Report } from "../report.ts";
import { spreadIndices } from "../sampling.ts";
import { gatherPoints } from "../scattered/sites.ts";
import type { PieceStore, StoredPiece } from "./pieces.ts";
import { type Sheet, uploadSheet } from "./sheet.ts";

const DISTANCE_SAMPLE = 2048;
/** Each gap in the whole mesh's support stands for one in so many parts of its area. */
const PROBES = 6000;

export interface PiecedMeasures {
  measures: MeshMeasures & Pick<Report, "distance">;
  support: Support;
}

/** `points` are an even sample of the used ones, and `held` says how they are to be held against the mesh. */
export async function measurePieces(
  outer: Workspace,
  store: PieceStore,
  points: Float64Array,
  held: Parameters<typeof measureSupport>[4],
  onFraction: (fraction: number) => void,
): Promise<PiecedMeasures> {
  const { scale } = store.frame;
  const few = gatherPoints(points, spreadIndices(points.length / 3, DISTANCE_SAMPLE));
  const distances = new Float64Array(few.length / 3).fill(Number.POSITIVE_INFINITY);
  const supports: (Support & { area: number })[] = [];
  const parts = new PartCount();
  let [area, volume, rim, done] = [0, 0, 0, 0];
  for (const piece of store.walk()) {
    const sums = sumTriangles(piece);
    done += piece.triangles.length / 3;
    await outer.scoped(async (work) => {
      const mesh = uploadSheet(work, store.frame, piece);
      await parts.add(work, mesh, piece);
      const found = await measureDistances(work, mesh, few);
      for (const [at, distance] of found.entries()) distances[at] = Math.min(distances[at], distance);
      const own = sums.area * scale ** 2;
      supports.push({ ...(await measureSupport(work, mesh, own, points, held)), area: own });
    });
    area += sums.area * scale ** 2;
    volume += sums.volume * scale ** 3;
    rim = (rim + rimFingerprint(renumbered(piece))) | 0;
    onFraction(done / store.triangleCount);
  }
  const measures = {
    vertices: store.vertexCount,
    triangles: store.triangleCount,
    watertight: rim === 0,
    parts: parts.count,
    area,
    volume: rim === 0 ? Math.abs(volume) : null,
    distance: summarizeDistances(distances),
  };
  return { measures, support: joinSupports(supports, area) };
}

function sumTriangles({ positions, triangles }: Sheet): { area: number; volume: number } {
  let [area, volume] = [0, 0];
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    const x = uy * vz - uz * vy;
    const y = uz * vx - ux * vz;
    const z = ux * vy - uy * vx;
    area += Math.sqrt(x * x + y * y + z * z) / 2;
    volume += (x * positions[a] + y * positions[a + 1] + z * positions[a + 2]) / 6;
  }
  return { area, volume };
}

/** A sum over the edges, in which an edge and its reverse cancel. Anything but a closed mesh all but surely leaves some. */
function rimFingerprint(triangles: Uint32Array): number {
  const hash = (from: number, to: number): number => {
    let bits = Math.imul(from, 0x9e3779b1);
    bits = Math.imul(bits ^ (bits >>> 15) ^ to, 0x85ebca6b);
    return Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  };
  let sum = 0;
  for (let at = 0; at < triangles.length; at++) {
    const next = triangles[at % 3 === 2 ? at - 2 : at + 1];
    sum = (sum + hash(triangles[at], next) - hash(next, triangles[at])) | 0;
  }
  return sum;
}

/** Joins the pieces' parts through the vertices that they share with the first. */
class PartCount {
  count = 0;
  private readonly parents: number[] = [];
  private firstLabels?: Int32Array;

  async add(work: Workspace, mesh: HeapMesh, { own, firstCopied }: StoredPiece): Promise<void> {
    const { labels, parts } = await labelParts(work, mesh);
    const start = this.parents.length;
    for (let part = 0; part < parts; part++) this.parents.push(start + part);
    this.count += parts;
    this.firstLabels ??= labels.view.slice();
    for (const [copy, label] of labels.view.subarray(own).entries()) {
      const [a, b] = [this.rootOf(start + label), this.rootOf(this.firstLabels[firstCopied + copy])];
      this.parents[Math.max(a, b)] = Math.min(a, b);
      if (a !== b) this.count--;
    }
  }

  private rootOf(part: number): number {
    let root = part;
    while (this.parents[root] !== root) root = this.parents[root];
    this.parents[part] = root;
    return root;
  }
}

function joinSupports(supports: (Support & { area: number })[], area: number): Support {
  const filled = supports.reduce((sum, support) => sum + support.filled * support.area, 0) / area;
  const gaps = supports.flatMap((support) => {
    const kept = Math.round((PROBES * support.filled * support.area) / area);
    return [...spreadIndices(support.gaps.length, kept)].map((at) => support.gaps[at]);
  });
  return { filled, gaps, share: 1 / PROBES };
}
