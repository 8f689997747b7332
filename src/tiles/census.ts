// What can be said of a cloud without holding it: exact counts and bounds, and patches to measure spacing and noise on.

import { type Bounds, boundsOf } from "../cloud/bounds.ts";
import { type Cloud, pointCount } from "../cloud/cloud.ts";
import { chooseFrame } from "../cloud/frame.ts";
import { mergeClouds } from "../cloud/merge.ts";
import { countWithheld } from "../cloud/ready.ts";
import { selectPoints } from "../cloud/select.ts";
import type { Workspace } from "../compute/workspace.ts";
import { quantile } from "../sampling.ts";
import { measureDensity } from "./survey.ts";

/** Many patches stand for the whole better, but each must be wide, so that few of its points lie on its border. */
const PATCHES = 2000;
const PATCH_SPACINGS = { least: 20, most: 60 };
/** A floor at 0 must not lie between two cells, each with half of its points. */
const PHASE = 0.382;

export class Census {
  points = 0;
  withheld = 0;
  bounds: Bounds = { min: [0, 0, 0], max: [0, 0, 0] };
  private readonly classCounts = new Float64Array(256);

  add(batch: Cloud): void {
    if (pointCount(batch) === 0) return;
    const { min, max } = boundsOf(batch.positions);
    const known = this.points > 0 ? [...this.bounds.min, ...this.bounds.max] : [];
    this.bounds = boundsOf(Float64Array.of(...known, ...min, ...max));
    this.points += pointCount(batch);
    this.withheld += countWithheld(batch);
    const { classes = new Uint8Array(0) } = batch;
    for (let point = 0; point < classes.length; point++) this.classCounts[classes[point]]++;
  }

  /** The number of points in each class that has any. */
  get classes(): Record<string, number> {
    return Object.fromEntries([...this.classCounts.entries()].filter(([, count]) => count > 0));
  }
}

/** Every point in a random share of a grid's cells. Unlike an even sample, they are as dense as the cloud. */
export class Patches {
  private readonly parts: Cloud[] = [];
  private count = 0;

  private constructor(
    private readonly side: number,
    private readonly share: number,
    private readonly most: number,
  ) {}

  /** They will hold about as many points as the sample of a cloud of `count`, and never much over twice that. */
  static async like(work: Workspace, sample: Cloud, count: number): Promise<Patches> {
    const frame = chooseFrame(sample.positions);
    const { probes } = await measureDensity(work, frame, sample.positions, count, false);
    const spacings = probes.filter((spacing, at) => at % 4 === 3 && spacing > 0);
    const across = Math.min(
      Math.max(Math.sqrt(pointCount(sample) / PATCHES), PATCH_SPACINGS.least),
      PATCH_SPACINGS.most,
    );
    const side = across * frame.scale * (quantile(spacings, 0.5) || 1);
    return new Patches(side, pointCount(sample) / count, 2 * pointCount(sample));
  }

  add({ positions, flags }: Cloud): void {
    if (this.count > this.most) return;
    const keep = new Uint8Array(positions.length / 3);
    for (let point = 0; point < keep.length; point++) {
      let hash = 0;
      for (let at = 3 * point; at < 3 * point + 3; at++) {
        hash = Math.imul(hash ^ (hash >>> 15) ^ Math.floor(positions[at] / this.side + PHASE), 0x9e3779b1) + 0x632be5ab;
      }
      keep[point] = Number(Math.imul(hash ^ (hash >>> 13), 0x85ebca6b) >>> 0 < this.share * 2 ** 32);
    }
    const part = selectPoints({ positions, flags }, keep);
    this.count += pointCount(part);
    this.parts.push(part);
  }

  get cloud(): Cloud {
    return mergeClouds(this.parts);
  }
}
