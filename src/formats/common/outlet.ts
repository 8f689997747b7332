// How a reader hands over a file that is too large to hold: batch by batch, in the file's order.

import { type Cloud, pointCount } from "../../cloud/cloud.ts";
import { mergeClouds } from "../../cloud/merge.ts";

/** A reader whose file has no more than `batch` points never calls `take`. The last points are in its result as usual. */
export interface Outlet {
  batch: number;
  /** The arrays are used again once it returns. */
  take(batch: Cloud): void;
  lessons: Lessons;
}

/**
 * What is judged from all of a file's points, such as the scale of its colours. A batch can go only by those so far,
 * and a later reading of the same file starts from what the last one learnt.
 */
export class Lessons {
  /** Whether some batch was finished on a verdict that later points overturned. */
  isRevised = false;

  constructor(readonly values = new Map<string, number>()) {}

  /** The highest of all the values that have been given under this name. */
  highest(name: string, value: number): number {
    const highest = Math.max(value, this.values.get(name) ?? value);
    this.values.set(name, highest);
    return highest;
  }

  /** Notes a verdict that a batch is about to be finished on. */
  verdict(name: string, value: number): number {
    this.isRevised ||= (this.values.get(`${name}!`) ?? value) !== value;
    this.values.set(`${name}!`, value);
    return value;
  }

  /** A verdict that more points can only raise. */
  rising(name: string, value: number): number {
    return this.verdict(name, this.highest(name, value));
  }
}

/** The scans of one file. They are held and merged, unless together they outgrow the outlet's batch. */
export class ScanList {
  /** For the scan that is being read. */
  readonly outlet?: Outlet;
  /** How many scans have been added. */
  length = 0;
  private held: Cloud[] = [];
  private points = 0;

  constructor(private readonly outer?: Outlet) {
    this.outlet = outer && {
      ...outer,
      take: (batch) => {
        this.release();
        outer.take(batch);
      },
    };
  }

  add(scan: Cloud): void {
    this.length++;
    this.held.push(scan);
    this.points += pointCount(scan);
    if (this.outer && this.points > this.outer.batch) this.release();
  }

  merged(): Cloud {
    return mergeClouds(this.held);
  }

  private release(): void {
    for (const scan of this.held) this.outer?.take(scan);
    [this.held, this.points] = [[], 0];
  }
}
