import { openSampled } from "../host/files/within-memory.ts";
import type { Cloud } from "../src/cloud/cloud.ts";
import { readyToMesh } from "../src/cloud/ready.ts";
import { systemName, unitName } from "../src/cloud/system.ts";
import type { Pool } from "../src/compute/pool.ts";
import { withWorkspace } from "../src/compute/workspace.ts";
import { InputError } from "../src/errors.ts";
import type { Control } from "../src/report.ts";
import { rounded } from "../src/summary.ts";
import { Census, Patches } from "../src/tiles/census.ts";
import { grouped } from "../src/wording.ts";
import { surveyCloud } from "../workers/pipeline.ts";
import type { CommonFlags } from "./flags.ts";
import { type Input, readInput } from "./input.ts";
import { printResult, withProgress } from "./terminal.ts";
import { withPool } from "./threads.ts";

export async function info(inputs: string[], flags: CommonFlags): Promise<void> {
  const result = await withPool(flags.threads, (pool) =>
    withProgress(async (onProgress) => {
      const input = await readInput(inputs, { columns: flags.columns, onProgress, asStored: true }, openSampled);
      const { cloud, format, invalid, columns, notes, warnings } = input;
      const [census, measured] = await examine(pool, input, { onProgress });
      // A cloud that is too small or too thin to mesh can still be described.
      const measure = async () => surveyCloud(pool, readyToMesh(measured).cloud, { onProgress });
      const survey = await measure().catch((error) => {
        if (!(error instanceof InputError)) throw error;
        warnings.push(error.message);
        return { spacing: null, noise: null };
      });
      return {
        format,
        points: census.points,
        invalid,
        withheld: census.withheld,
        faces: (cloud.faces?.length ?? 0) / 3,
        system: systemName(cloud.system) ?? null,
        epsg: cloud.system?.epsg ?? null,
        units: unitName(cloud.system) ?? null,
        heightUnits: cloud.system?.heightUnit?.name ?? null,
        bounds: census.bounds,
        normals: cloud.normals !== undefined,
        colors: cloud.colors !== undefined,
        classes: census.classes,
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
    ["withheld", result.withheld > 0 ? grouped(result.withheld) : null],
    ["triangles", result.faces > 0 ? grouped(result.faces) : null],
    ["system", result.system],
    ["unit", result.units],
    ["unit of heights", result.heightUnits === result.units ? null : result.heightUnits],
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

/** Counts every point. A cloud too large to hold is read again for that, and measured on patches of it. */
async function examine(pool: Pool, { cloud, streamed }: Input, control: Control): Promise<[Census, Cloud]> {
  const census = new Census();
  if (!streamed) {
    census.add(cloud);
    return [census, cloud];
  }
  const patches = await withWorkspace(pool, {}, (work) => Patches.like(work, cloud, streamed.count));
  await streamed.each((batch) => {
    census.add(batch);
    patches.add(batch);
    control.onProgress?.({ stage: "measure", fraction: census.points / streamed.count });
  });
  return [census, { ...patches.cloud, system: cloud.system }];
}
