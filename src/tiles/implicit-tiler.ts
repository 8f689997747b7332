// Solids and open scenes. The sample decides which it is and which way it faces, and gives a solid its coarse levels.
// Each tile then goes through the stages that a whole cloud would.

import { SUPPORT_POINTS } from "../assess/support.ts";
import { type Cloud, pointCount } from "../cloud/cloud.ts";
import type { Frame } from "../cloud/frame.ts";
import type { Graph, Winding } from "../compute/generated.ts";
import type { Workspace } from "../compute/workspace.ts";
import { extractMesh } from "../extract/extract.ts";
import { type Backdrop, fitField } from "../implicit/fit.ts";
import { orientAndCap } from "../normals/caps.ts";
import { sampleDoubts } from "../normals/doubts.ts";
import type { Flaws } from "../normals/evidence.ts";
import { type Hints, type Oriented, orientSamples } from "../normals/orient.ts";
import { reviewNormals } from "../normals/winding.ts";
import type { Options } from "../options.ts";
import { type Prepared, preparePoints } from "../prepare/prepare.ts";
import type { Doubt, FitReport } from "../report.ts";
import { spreadIndices } from "../sampling.ts";
import { gatherPoints } from "../scattered/sites.ts";
import { indexPositions } from "../spatial/tree.ts";
import { percent } from "../wording.ts";
import { followSample, surround } from "./context.ts";
import { cutTile, type Hem } from "./cut.ts";
import type { Layout, Overlap } from "./layout.ts";
import type { Tile } from "./store.ts";
import type { MeshedTile, Tiler } from "./tiler.ts";

/** The widest fits that smooth noise reach about this many spacings, and a coarse level this many of the sample's. */
const OVERLAP_SPACINGS = { own: 20, sample: 3.5 };
/** A level has one ball for about this many of the last one's. */
const LEVEL_THINNING = 6;
const MOST_OPPOSED = 0.05;

/** Undefined if the points fill a volume, whose skin no tile could tell from its own walls. */
export async function planImplicit(
  work: Workspace,
  frame: Frame,
  cloud: Cloud,
  count: number,
  options: Options,
): Promise<Tiler | undefined> {
  const prepared = await work.stage("prepare", preparePoints, await index(work, frame, cloud), options, cloud.normals);
  const oriented = await work.stage("normals", orientAndCap, prepared, cloud, options);
  if (oriented.kind === "skin") return undefined;
  const sample = { ...oriented, denoising: undefined };
  if (!sample.isClosed) return new ImplicitTiler(work.keepOnly(sample), cloud, count, options);
  const plain: Options = { ...options, method: "rbf", kernel: "cubic", tolerance: 0, edges: "smooth" };
  const { levels, hasHoles } = (await work.stage("fit", fitField, sample, plain, false)).field;
  const after = Math.max(2, 1 + Math.floor(Math.log(count / pointCount(cloud)) / Math.log(LEVEL_THINNING)));
  work.keepOnly([sample.graph, levels]);
  return new ImplicitTiler(sample, cloud, count, options, { levels, hasHoles, after });
}

function index(work: Workspace, frame: Frame, { positions }: Cloud) {
  return work.stage("index", async (inner) => ({ frame, tree: await indexPositions(inner, frame, positions) }), null);
}

class ImplicitTiler implements Tiler {
  readonly surface: FitReport["surface"];
  readonly overlap: Overlap;
  readonly points: Float64Array;
  /** 1 or -1 as the file's normals face the right way or not, and 0 if they are of no use. */
  private readonly trust: number;
  /** How many of the cloud's points face the other way from the sample. */
  private opposed = 0;

  constructor(
    private readonly sample: Oriented,
    cloud: Cloud,
    private readonly count: number,
    private readonly options: Options,
    private readonly backdrop?: Backdrop,
  ) {
    const { findings, frame, isClosed } = sample;
    this.surface = isClosed ? "closed" : "open";
    const [gap, cell] = [options.gap, options.cell].map((length) => (length === "auto" ? 0 : length));
    this.overlap = {
      spacings: Math.max(OVERLAP_SPACINGS.own, OVERLAP_SPACINGS.sample * Math.sqrt(count / pointCount(cloud))),
      length: 8 * findings.smoothing + (Math.abs(options.offset) + (isClosed ? 0 : gap) + 2 * cell) / frame.scale,
    };
    const strays = new Set(findings.strays);
    const chosen = spreadIndices(pointCount(cloud), SUPPORT_POINTS).filter((point) => !strays.has(point));
    this.points = gatherPoints(cloud.positions, chosen);
    this.trust = cloud.normals && options.normals !== "estimate" ? trustIn(cloud.normals, sample.graph) : 0;
  }

  async mesh(work: Workspace, tile: Tile, layout: Layout, number: number): Promise<MeshedTile> {
    const { options, sample } = this;
    const { cloud } = tile;
    const indexed = await index(work, sample.frame, cloud);
    const prepared = await work.stage("prepare", preparePoints, indexed, options, cloud.normals);
    const beyond = sample.isClosed
      ? await work.stage("normals", (inner) => surround(inner, sample.graph, layout, number), null)
      : null;
    const oriented = await work.stage("normals", (inner, input) => this.orient(inner, input, tile, beyond), prepared);
    const { flaws } = oriented;
    const fitted = await work.stage("fit", fitField, oriented, options, cloud.colors !== undefined, this.backdrop);
    const { report, strays } = fitted;
    const hems: Hem[] = [];
    const extraction = await work.stage(
      "extract",
      (inner, field) =>
        extractMesh(inner, field, options, report, 1, {
          share: pointCount(cloud) / this.count,
          // The sheet across a hole may enter the box far from the points there, and be reached only from outside.
          window: this.backdrop?.hasHoles === false ? layout.boxes[number] : undefined,
          cut: (scope, sharpened) =>
            scope.briefly((brief) => {
              const { body, hem } = cutTile(brief, brief.consume(sharpened), layout.boxes[number]);
              hems.push(hem);
              return body;
            }),
        }),
      fitted.field,
    );
    return { ...extraction, hem: hems[0], report, strays, flaws };
  }

  private async orient(work: Workspace, prepared: Prepared, tile: Tile, beyond: Winding | null): Promise<Oriented> {
    const { sample, options, trust } = this;
    const { isClosed, outside } = sample;
    const { normals, scans } = tile.cloud;
    for (let at = 0; normals && trust < 0 && at < normals.length; at++) normals[at] = -normals[at];
    const hints: Hints = {
      normals: trust === 0 ? undefined : normals,
      scans: sample.source === "scanner" || sample.source === "repaired" ? scans : undefined,
      face: async (inner, { prepared: { graph }, winding, unguided, source }) => {
        if (unguided) this.opposed += tile.own * (await followSample(inner, graph, unguided, sample.graph));
        winding.beyond = beyond;
        if (unguided && isClosed) await reviewNormals(inner, winding);
        return { source: sample.source === "repaired" ? "repaired" : source, outside };
      },
    };
    // By itself a tile is an open sheet, but a solid has no veils to drop.
    const oriented = await orientSamples(work, prepared, hints, {
      ...options,
      surface: "open",
      strays: isClosed ? "keep" : options.strays,
    });
    oriented.graph.links = null;
    return { ...oriented, isClosed };
  }

  remarks(flaws: Flaws | undefined): { warnings: string[]; doubts: Doubt[] } {
    const doubts = flaws ? sampleDoubts({ ...this.sample, thickened: 0, flaws }) : [];
    const share =
      Math.max(this.opposed, (this.sample.thickened / this.sample.graph.tree.count) * this.count) / this.count;
    if (share > MOST_OPPOSED) {
      const message =
        `${percent(share)} of the points lie on parts too thin for the sample that tells the tiles which way they face, ` +
        "so the mesh may be inside out or broken there. Give it more --memory, or a cloud with normals.";
      doubts.push({ message, places: [] });
    }
    return { warnings: [], doubts };
  }
}

/** Holds a file's normals against those that its sample ended with. */
function trustIn(given: Float32Array, { tree, normals }: Graph): number {
  const [sources, own] = [tree.order.view, normals.view];
  let [sum, most] = [0, 0];
  for (const point of spreadIndices(tree.count, 5000).filter((at) => sources[at] >= 0)) {
    const theirs = given.subarray(3 * sources[point], 3 * sources[point] + 3);
    sum += Math.sign(theirs[0] * own[4 * point] + theirs[1] * own[4 * point + 1] + theirs[2] * own[4 * point + 2]);
    most += Number(theirs.some(Boolean));
  }
  return Math.abs(sum) > 0.8 * most ? Math.sign(sum) : 0;
}
