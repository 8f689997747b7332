import { sampleDoubts } from "../normals/doubts.ts";
import type { Oriented } from "../normals/orient.ts";
import type { Options } from "../options.ts";
import { MOST_FITTED } from "../prepare/noise-plan.ts";
import type { FitReport } from "../report.ts";
import type { Field } from "./field.ts";
import type { FitCounts } from "./fit-models.ts";

/** What the stages found and decided, in the cloud's units. */
export function fitReport(
  oriented: Oriented,
  field: Field,
  counts: FitCounts,
  options: Options,
  seconds: FitReport["seconds"],
): FitReport {
  const { frame, graph, findings } = oriented;
  const { used, duplicates, strays } = findings;
  const warnings: string[] = [];
  if (used > MOST_FITTED)
    warnings.push(`To fit in memory, the cloud was thinned evenly to ${graph.tree.count.toLocaleString("en")} points.`);
  if (oriented.thickened > 0) {
    const percent = Number(((100 * oriented.thickened) / graph.tree.count).toPrecision(2));
    warnings.push(
      `${percent}% of the points lie where the solid is too thin to tell its sides apart. It was thickened there.`,
    );
  }
  if (counts.regularised > 0)
    warnings.push(`${counts.regularised} subdomains were ill-conditioned and have been regularised.`);
  const doubts = sampleDoubts(oriented);
  return {
    points: { given: used + duplicates + strays.length, used, duplicates, strays: strays.length, unused: 0 },
    surface: oriented.isClosed ? "closed" : "open",
    normals: oriented.source,
    spacing: findings.spacing * frame.scale,
    noise: findings.noise * frame.scale,
    smoothing: findings.smoothing * frame.scale,
    method: options.method,
    kernel: options.kernel,
    shape: field.model?.shape ?? null,
    subdomains: field.levels[0].balls.count,
    centres: counts.centres,
    warnings: [...warnings, ...doubts.map(({ message }) => message)],
    doubts,
    seconds,
  };
}
