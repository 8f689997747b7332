import type { Cloud } from "../../cloud/cloud.ts";
import { counted } from "../../wording.ts";
import { Lessons } from "./outlet.ts";

/** What programs write for no data at the far end of a number's range: floats' and doubles' ends, Surfer's and netCDF's. */
const FILLS = [3.4028235e38, Number.MAX_VALUE, 1.70141e38, 9.96921e36];
/** Those that could also be measured. */
const CUSTOMARY = [-9999, -99999, -999999, -32767, -32768];

/** However it was rounded. */
export function isFill(value: number): boolean {
  const size = Math.abs(value);
  return size > 1e36 && FILLS.some((fill) => Math.abs(size / fill - 1) < 2e-3);
}

/**
 * Turns heights that stand for no data into NaN. A customary value counts only if it lies far below every other
 * height, and then gets a warning.
 */
export class NoData {
  private suspect = 0;
  private count = 0;

  constructor(private readonly lessons = new Lessons()) {}

  /** Takes a file's clouds in turn. */
  mark(cloud: Cloud): Cloud {
    const { positions } = cloud;
    let [lowest, highest, suspect] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let at = 2; at < positions.length; at += 3) {
      const height = positions[at];
      if (isFill(height)) positions[at] = Number.NaN;
      else if (height <= -9999 && CUSTOMARY.includes(height)) suspect = Math.max(suspect, height);
      else {
        if (height < lowest) lowest = height;
        if (height > highest) highest = height;
      }
    }
    lowest = -this.lessons.highest("depth", -lowest);
    highest = this.lessons.highest("height", highest);
    suspect = this.lessons.highest("suspect", suspect);
    if (!Number.isFinite(suspect)) return cloud;
    const isApart = Number.isFinite(lowest) && lowest > suspect / 2 && lowest - suspect > highest - lowest;
    this.suspect = this.lessons.verdict("no data", isApart ? suspect : 0);
    for (let at = 2; isApart && at < positions.length; at += 3) {
      if (!(positions[at] <= suspect)) continue;
      positions[at] = Number.NaN;
      this.count++;
    }
    return cloud;
  }

  get warnings(): string[] {
    if (this.count === 0) return [];
    return [`Took a height of ${this.suspect} to mean no data, and left out ${counted(this.count, "point")}.`];
  }
}
