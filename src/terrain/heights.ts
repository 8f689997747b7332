import type { GlobalModel } from "../rbf/global/model.ts";
import { globalField } from "../scattered/global.ts";
import { MovingLeastSquares, type Weighting } from "../scattered/moving-least-squares.ts";
import { type Partition, partitionField } from "../scattered/partition.ts";
import { SiteIndex } from "../scattered/site-index.ts";
import type { Field, Sites } from "../scattered/sites.ts";

/** A fitted height field as plain data. `index` is the buffer of the sites' SiteIndex. */
export type HeightModel =
  { partition: Partition } | { global: GlobalModel } | { weighting: Weighting; sites: Sites; index: ArrayBufferLike };

const fields = new WeakMap<HeightModel, Field>();

export function heightField(model: HeightModel): Field {
  const field = fields.get(model) ?? openField(model);
  fields.set(model, field);
  return field;
}

function openField(model: HeightModel): Field {
  if ("partition" in model) return partitionField(model.partition);
  if ("global" in model) return globalField(model.global);
  return new MovingLeastSquares(model.sites, new SiteIndex(model.sites.points, 2, model.index), model.weighting);
}

export interface HeightJob {
  model: HeightModel;
  /** x and y for each place. */
  places: Float64Array;
  /** The height and its slopes along x and y for each place. */
  heights: Float64Array;
}

export function sampleHeights({ model, places, heights }: HeightJob, start: number, end: number): void {
  const field = heightField(model);
  const gradient = new Float64Array(3);
  for (let place = start; place < end; place++) {
    heights[3 * place] = field.evaluate(places[2 * place], places[2 * place + 1], 0, gradient);
    heights[3 * place + 1] = gradient[0];
    heights[3 * place + 2] = gradient[1];
  }
}
