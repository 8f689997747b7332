import { boundsOf } from "../src/cloud/bounds.ts";
import { type Cloud, pointCount } from "../src/cloud/cloud.ts";
import { InputError } from "../src/errors.ts";
import { grouped } from "../src/formats/wording.ts";
import { rounded } from "../src/summary.ts";
import { surveyCloud } from "../workers/pipeline.ts";
import type { CommonFlags } from "./flags.ts";
import { readInput } from "./input.ts";
import { printResult, withProgress } from "./terminal.ts";
import { withPool } from "./threads.ts";

export async function info(inputs: string[], flags: CommonFlags): Promise<void> {
  const result = await withPool(flags.threads, (pool) =>
    withProgress(async (onProgress) => {
      const { cloud, format, invalid, columns, notes, warnings } = await readInput(inputs, {
        columns: flags.columns,
        onProgress,
      });
      // A cloud that is too small or too thin to mesh can still be described.
      const survey = await surveyCloud(pool, cloud, { onProgress }).catch((error) => {
        if (!(error instanceof InputError)) throw error;
        warnings.push(error.message);
        return { spacing: null, noise: null };
      });
      return {
        format,
        points: pointCount(cloud),
        invalid,
        bounds: boundsOf(cloud.positions),
        normals: cloud.normals !== undefined,
        colors: cloud.colors !== undefined,
        classes: countClasses(cloud),
        scanners: cloud.scans?.map(({ position }) => position) ?? [],
        columns: columns ?? null,
        ...survey,
        notes,
        warnings,
      };
    }),
  );

  const { min, max } = result.bounds;
  const sizes = max.map((top, axis) => top - min[axis]);
  // As many digits as it takes to show a millionth of the cloud, wherever it lies.
  const coordinate = (value: number): number =>
    Number(
      value.toPrecision(Math.min(15, 6 + Math.ceil(Math.log10(1 + Math.abs(value) / (Math.max(...sizes) || 1e-9))))),
    );
  const rows: [string, string | null][] = [
    ["format", result.format],
    ["columns", result.columns],
    ["points", grouped(result.points)],
    ["invalid", grouped(result.invalid)],
    ["minimum", min.map(coordinate).join(" ")],
    ["maximum", max.map(coordinate).join(" ")],
    ["size", sizes.map(rounded).join(" ")],
    ["normals", result.normals ? "yes" : "no"],
    ["colours", result.colors ? "yes" : "no"],
    [
      "classes",
      Object.entries(result.classes)
        .map(([name, count]) => `${name} (${grouped(count)})`)
        .join(", ") || "none",
    ],
    ["scanners", result.scanners.length > 0 ? grouped(result.scanners.length) : "none"],
    ["spacing", result.spacing === null ? "unknown" : rounded(result.spacing)],
    ["noise", result.noise === null ? "unknown" : rounded(result.noise)],
  ];
  printResult(
    result,
    rows.flatMap(([label, value]) => (value === null ? [] : [{ label, value }])),
    flags.json,
  );
}

/** The number of points in each class that has any. */
function countClasses({ classes = new Uint8Array(0) }: Cloud): Record<string, number> {
  const counts = new Uint32Array(256);
  for (let point = 0; point < classes.length; point++) counts[classes[point]]++;
  return Object.fromEntries([...counts.entries()].filter(([, count]) => count > 0));
}
