import { MOST_FITTED } from "../../src/normals/noise-plan.ts";
import type { Options } from "../../src/options.ts";
import type { FitReport } from "../../src/report.ts";
import type { Frame } from "../../src/spatial/frame.ts";
import type { Fits } from "./fit.ts";
import type { Orientation } from "./orient.ts";
import type { Prepared } from "./prepare.ts";

interface Outcomes {
  frame: Frame;
  prepared: Prepared;
  orientation: Orientation;
  fits: Fits;
}

/** What the stages found and decided, in the cloud's units. */
export function fitReport(
  given: number,
  { frame, prepared, orientation, fits }: Outcomes,
  options: Options,
  seconds: FitReport["seconds"],
): FitReport {
  const { used, duplicates, strays, graph } = prepared;
  const warnings: string[] = [];
  if (used > MOST_FITTED)
    warnings.push(`To fit in memory, the cloud was thinned evenly to ${graph.tree.count.toLocaleString("en")} points.`);
  if (orientation.thickened > 0) {
    const percent = Number(((100 * orientation.thickened) / graph.tree.count).toPrecision(2));
    warnings.push(
      `${percent}% of the points lie where the solid is too thin to tell its sides apart. It was thickened there.`,
    );
  }
  if (fits.regularised > 0)
    warnings.push(`${fits.regularised} subdomains were ill-conditioned and have been regularised.`);
  return {
    points: { given, used, duplicates, strays: strays.length, unused: 0 },
    surface: orientation.isClosed ? "closed" : "open",
    normals: orientation.source,
    spacing: prepared.spacing * frame.scale,
    noise: prepared.noise * frame.scale,
    smoothing: prepared.smoothing * frame.scale,
    method: options.method,
    kernel: options.kernel,
    shape: fits.model?.shape ?? null,
    subdomains: fits.levels[0].balls.count,
    centres: fits.centres,
    warnings,
    seconds,
  };
}
