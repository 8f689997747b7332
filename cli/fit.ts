import { Readable } from "node:stream";
import { withFileSource } from "../host/files/read.ts";
import { runOnPool, type Steps } from "../src/compute/steps.ts";
import { Workspace } from "../src/compute/workspace.ts";
import { InputError, OptionError } from "../src/errors.ts";
import { namingFile } from "../src/formats/read.ts";
import { readTable } from "../src/formats/read-table.ts";
import { textChunk, textRows } from "../src/formats/writers/text-buffer.ts";
import { fitCurves } from "../src/scattered/curve.ts";
import { curvesAsSvg } from "../src/scattered/curve-svg.ts";
import { fitStepwise, type ScatteredReport, type StepwiseFit } from "../src/scattered/fit.ts";
import type { ScatteredSamples } from "../src/scattered/method-fit.ts";
import { checkPower, resolveScatteredOptions, type ScatteredOptions } from "../src/scattered/options.ts";
import { AXES, type Axes, readData, readPlaces } from "../src/scattered/table.ts";
import { rounded, type SummaryRow } from "../src/summary.ts";
import { counted, grouped } from "../src/wording.ts";
import type { FitFlags } from "./fit-flags.ts";
import { outputFormat } from "./flags.ts";
import { checkOutput, writeOutput } from "./output.ts";
import { printResult, withProgress } from "./terminal.ts";
import { withPool } from "./threads.ts";

type Samples = ScatteredSamples & { points: Float64Array; power?: Float64Array };

export async function fit(path: string, flags: FitFlags): Promise<void> {
  const { at, grid, output, columns, leaveOneOut, power, threads, json, ...options } = flags;
  const choices = resolveScatteredOptions(options);
  if (output !== undefined && outputFormat(output, ["csv", "svg"]) === "svg") return drawCurve(path, output, flags);
  if (power) {
    checkPower(choices);
    if (at === undefined && !grid) throw new OptionError("--power needs places, from --at or --grid.");
  }
  if (output !== undefined) {
    if (at === undefined && !grid) throw new OptionError("There is nothing to write without --at or --grid.");
    await checkOutput(output, [path, at ?? path]);
  }

  const table = await withFileSource(path, readTable);
  const data = named(path, () => readData(table, options.method === "hermite", columns));
  const dimension = data.points.length / data.values.length;
  const places = at === undefined || !dimension ? undefined : await placesIn(at, dimension, data.axes);
  const compute = async (work: Workspace) => {
    const fitted = await runFor(
      path,
      fitStepwise(data, options, () => work),
    );
    const samples = await runFor(at ?? path, sample(fitted, places?.points, flags));
    const errors = leaveOneOut || !samples ? await runFor(path, fitted.leaveOneOut()) : undefined;
    return { report: fitted.report, samples, errors };
  };
  // Only a global fit has work for other threads.
  const { report, samples, errors } = await withPool(choices.method === "global" ? threads : 1, (pool) =>
    withProgress((onProgress) => new Workspace(pool, { onProgress }).stage("fit", compute, undefined)),
  );

  const result = {
    ...report,
    invalid: data.invalid,
    columns: data.columns,
    leaveOneOut: errors && { rms: errors.rms, max: errors.max },
    output,
    notes: data.notes,
    warnings: [...table.warnings, ...droppedRows(data.invalid), ...(places?.warnings ?? []), ...report.warnings],
  };
  const rows = [
    { label: "points used", value: `${grouped(result.points.used)} of ${grouped(result.points.given + data.invalid)}` },
  ];
  rows.push(...describe(report));
  if (errors)
    rows.push({ label: "leave-one-out error", value: `RMS ${rounded(errors.rms)}, most ${rounded(errors.max)}` });

  if (!samples) return printResult(result, rows, json);
  if (output !== undefined) {
    await writeOutput(output, asCsv(samples, dimension));
    return printResult(result, [...rows, { label: "written to", value: output }], json);
  }
  if (json) {
    const lists = Object.fromEntries(Object.entries(samples).map(([name, numbers]) => [name, [...numbers]]));
    return printResult({ ...result, ...{ samples: lists } }, rows, json);
  }
  // The table has standard output to itself.
  for (const note of result.notes) process.stderr.write(`note: ${note}\n`);
  for (const warning of result.warnings) process.stderr.write(`warning: ${warning}\n`);
  for (const { label, value } of rows) process.stderr.write(`${label}: ${value}\n`);
  Readable.from(asCsv(samples, dimension)).pipe(process.stdout);
}

async function drawCurve(path: string, output: string, flags: FitFlags): Promise<void> {
  const { kernel, shape, smoothing, json, output: _, threads: __, ...rest } = flags;
  const [unused] = Object.keys(rest);
  if (unused) throw new OptionError(`A curve takes only --kernel, --shape and --smoothing, not ${unused}.`);
  await checkOutput(output, [path]);
  const table = await withFileSource(path, readTable);
  const { points, invalid } = named(path, () => readPlaces(table, 2));
  const options: ScatteredOptions = { kernel, shape, smoothing };
  const { curves, report } = named(path, () => fitCurves(points, options));
  await writeOutput(output, [new TextEncoder().encode(curvesAsSvg(curves))]);

  const closed = curves.filter((curve) => curve.closed).length;
  const warnings = [...table.warnings, ...droppedRows(invalid), ...report.warnings];
  const result = {
    ...report,
    points: points.length / 2,
    invalid,
    curves: curves.length,
    closed,
    output,
    notes: [],
    warnings,
  };
  const rows = [
    { label: "points", value: grouped(result.points) },
    ...describe(report),
    { label: "curves", value: `${grouped(curves.length)}, ${grouped(closed)} closed` },
    { label: "written to", value: output },
  ];
  printResult(result, rows, json);
}

function named<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw namingFile(path, error);
  }
}

async function placesIn(
  path: string,
  dimension: number,
  axes: Axes,
): Promise<{ points: Float64Array; warnings: string[] }> {
  const table = await withFileSource(path, readTable);
  return named(path, () => {
    const { points, invalid, warnings } = readPlaces(table, dimension, axes);
    // Dropping one would put every later result beside the wrong row.
    if (invalid > 0) throw new InputError(`a coordinate is missing in ${counted(invalid, "row")}.`);
    return { points, warnings: [...table.warnings, ...warnings].map((warning) => `${path}: ${warning}`) };
  });
}

function runFor<Result>(path: string, steps: Steps<Result>): Promise<Result> {
  return runOnPool(steps).catch((error) => Promise.reject(namingFile(path, error)));
}

function* sample(
  fitted: StepwiseFit,
  places: Float64Array | undefined,
  { grid, power }: FitFlags,
): Steps<Samples | undefined> {
  const points = places ?? (grid && fitted.grid(grid.length === 1 ? grid[0] : grid));
  return (
    points && { points, ...(yield* fitted.evaluate(points)), ...(power && { power: yield* fitted.power(points) }) }
  );
}

const droppedRows = (count: number): string[] =>
  count > 0 ? [`Dropped ${counted(count, "row")} with a missing number.`] : [];

function describe(report: ScatteredReport): SummaryRow[] {
  const { method, kernel, shape, degree, smoothing, subdomains, centres, iterations, residual } = report;
  const solver = `${counted(iterations ?? 0, "iteration")}, residual ${residual?.toPrecision(2)}`;
  const polynomial = degree < 0 ? "no polynomial" : `degree ${degree}`;
  return [
    {
      label: "method",
      value: `${method}, ${kernel} kernel${shape === null ? "" : `, shape ${rounded(shape)}`}, ${polynomial}`,
    },
    { label: "centres", value: grouped(centres) + (subdomains > 1 ? ` in ${grouped(subdomains)} subdomains` : "") },
    { label: "smoothing", value: smoothing > 0 ? rounded(smoothing) : "none" },
    ...(iterations === null ? [] : [{ label: "solved in", value: solver }]),
  ];
}

function* asCsv({ points, values, gradients, power }: Samples, dimension: number): Generator<Uint8Array> {
  const axes = AXES.slice(0, dimension);
  yield textChunk([[...axes, "value", ...axes.map((axis) => `d${axis}`), ...(power ? ["power"] : [])].join()]);
  yield* textRows(values.length, (out, row) => {
    const part = (numbers: Float64Array): string => numbers.subarray(row * dimension, (row + 1) * dimension).join();
    out.text(`${part(points)},${values[row]},${part(gradients)}${power ? `,${power[row]}` : ""}\n`);
  });
}
