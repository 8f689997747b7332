// Progress over a run in tiles, with the time that is left.

import type { Control, Progress, Stage } from "../report.ts";

/** Where each stage of a tile starts and ends, as shares of the tile's time. */
const TILE_STAGES: Partial<Record<Stage, [number, number]>> = {
  index: [0, 0.07],
  prepare: [0.07, 0.27],
  normals: [0.27, 0.47],
  fit: [0.47, 0.72],
  extract: [0.72, 1],
};

/** What each step takes, beside the meshing of the tiles. */
const WEIGHTS = { index: 0.08, extract: 1, decimate: 0, measure: 0.05, write: 0.05 };
const DECIMATING = { none: 0, triangles: 0.12, deviation: 1 };
export type Step = keyof typeof WEIGHTS;

/** No estimate is made from less of the whole than this. */
const LEAST_DONE = 0.02;

export class Forecast {
  private readonly start = performance.now();
  private readonly weights: typeof WEIGHTS;
  private done = 0;

  constructor(
    private readonly control: Control,
    goal: keyof typeof DECIMATING,
  ) {
    this.weights = { ...WEIGHTS, decimate: DECIMATING[goal] };
  }

  report(stage: Step, fraction: number): void {
    const weigh = (steps: Step[]): number => steps.reduce((sum, step) => sum + this.weights[step], 0);
    const all = Object.keys(WEIGHTS) as Step[];
    const before = weigh(all.slice(0, all.indexOf(stage)));
    this.done = Math.max(this.done, (before + fraction * this.weights[stage]) / weigh(all));
    const seconds = (performance.now() - this.start) / 1000;
    const secondsLeft = (seconds * Math.max(1 - this.done, 0)) / this.done;
    this.control.onProgress?.({ stage, fraction, ...(this.done >= LEAST_DONE && { secondsLeft }) });
  }

  /** Follows the stages of a tile that takes the meshing from one fraction to another. */
  follow(from: number, to: number): (progress: Progress) => void {
    let reached = 0;
    return ({ stage, fraction }) => {
      const [start, end] = TILE_STAGES[stage] ?? [0, 0];
      reached = Math.max(reached, start + fraction * (end - start));
      this.report("extract", from + reached * (to - from));
    };
  }
}
