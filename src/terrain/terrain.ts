import { InputError } from "../errors.ts";
import type { ArchiveArray, SurfaceArchive } from "../project/archive.ts";
import { archiveModel, unarchiveModel } from "../project/global-model.ts";
import type { FitReport } from "../report.ts";
import type { Partition } from "../scattered/partition.ts";
import { SiteIndex } from "../scattered/site-index.ts";
import { pointAt } from "../scattered/sites.ts";
import { NODE_STRIDE } from "../scattered/subdomains.ts";
import { sharedArray } from "../shared-array.ts";
import type { HeightModel } from "./heights.ts";

/** A fitted terrain as plain data. */
export interface Terrain {
  report: FitReport;
  model: HeightModel;
  /** x, y, z for an even sample of the points that were used. Outlines are drawn around these. */
  sample: Float64Array;
  /** The spacing of the sites that the model was fitted to, which is wider than the points' if they were averaged. */
  detail: number;
  strays: Uint32Array;
  /** Whether flat ground may lose vertices. It may not where they carry colours. */
  isThinned: boolean;
}

export function archiveTerrain({ report, model, sample, detail, strays, isThinned }: Terrain): SurfaceArchive {
  const archive = (numbers: SurfaceArchive["numbers"], arrays: SurfaceArchive["arrays"]): SurfaceArchive => ({
    kind: "terrain",
    report,
    numbers: { detail, ...(isThinned && { thinned: 1 }), ...numbers },
    arrays: { sample, strays, ...arrays },
  });
  if ("global" in model) {
    const { numbers, arrays } = archiveModel(model.global);
    return archive(numbers, arrays);
  }
  if ("weighting" in model) {
    const { degree, shape } = model.weighting;
    return archive({ degree, shape }, { points: model.sites.points, values: model.sites.values });
  }
  const { basis, box, nodes, offsets, store } = model.partition;
  return archive({ degree: basis.degree }, { box: Float64Array.of(...box.min, ...box.max), nodes, offsets, store });
}

export function unarchiveTerrain(archive: SurfaceArchive): Terrain {
  const { report, arrays } = archive;
  const { detail, degree, shape } = archive.numbers;
  const broken = (part: string): InputError => new InputError(`The saved terrain is damaged: it has no valid ${part}.`);
  function shared<View extends ArchiveArray>(name: string, Kind: ArrayKind<View>): View {
    if (!(arrays[name] instanceof Kind)) throw broken(name);
    const copy = sharedArray(Kind, arrays[name].length);
    copy.set(arrays[name]);
    return copy;
  }
  if (!(detail > 0 && degree >= 0 && degree <= 2)) throw broken("detail or degree");
  const { kernel, method } = report;
  const isThinned = archive.numbers.thinned === 1;
  const common = {
    report,
    detail,
    isThinned,
    sample: shared("sample", Float64Array),
    strays: shared("strays", Uint32Array),
  };
  if (method === "global") return { ...common, model: { global: unarchiveModel(archive, 2) } };
  if (method === "mls") {
    const [points, values] = [shared("points", Float64Array), shared("values", Float64Array)];
    if (!(shape > 0) || points.length !== 3 * values.length) throw broken("weighting");
    const sites = { dimension: 2, count: values.length, points, values };
    return {
      ...common,
      model: { weighting: { kernel, shape, degree }, sites, index: new SiteIndex(points, 2).buffer },
    };
  }
  const [nodes, store, box] = ["nodes", "store", "box"].map((name) => shared(name, Float64Array));
  const offsets = shared("offsets", Uint32Array);
  // These are what the loops of an evaluation run on.
  for (let at = 0; at < nodes.length; at += NODE_STRIDE) {
    const next = nodes[at + 4] * NODE_STRIDE;
    if (!(next >= at + NODE_STRIDE && next <= nodes.length)) throw broken("nodes");
  }
  if (!offsets.every((offset) => offset + store[offset] < store.length)) throw broken("store");
  const partition: Partition = {
    basis: { kernel, dimension: 2, degree, hermite: method === "hermite" },
    box: { min: pointAt(box, 0), max: pointAt(box, 1) },
    nodes,
    offsets,
    store,
  };
  return { ...common, model: { partition } };
}

type ArrayKind<View> = Parameters<typeof sharedArray<View>>[0];
