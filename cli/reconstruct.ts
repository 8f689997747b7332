import { basename, extname } from "node:path";
import { writeProjection } from "../host/files/projection.ts";
import { clearKilledRuns } from "../host/files/scratch.ts";
import { budgetFor, readWithinMemory } from "../host/files/within-memory.ts";
import { withWorkspace } from "../src/compute/workspace.ts";
import { OptionError } from "../src/errors.ts";
import type { FittedSurface } from "../src/extract/surface.ts";
import { checkFinishing } from "../src/finish/conflicts.ts";
import { type Encoded, type EncodeOptions, encodeMesh, MESH_FORMATS, statedUnit } from "../src/formats/write.ts";
import type { Mesh } from "../src/mesh/mesh.ts";
import { OPTION_NAMES, OPTIONS, type Options, resolveOptions } from "../src/options.ts";
import type { Project } from "../src/project/project.ts";
import type { Control, Report } from "../src/report.ts";
import { summarize, verdictOf } from "../src/summary.ts";
import { fitSurface, meshInPlace, restoreSurface } from "../workers/pipeline.ts";
import type { ThreadPool } from "../workers/pool.ts";
import type { AlignedFile } from "./align.ts";
import { type CommonFlags, outputFormat } from "./flags.ts";
import { blaming, type Input, readInput } from "./input.ts";
import { checkOutput, guarded, suitedTo, writeOutput } from "./output.ts";
import { printResult, type Remarks, withProgress } from "./terminal.ts";
import { withPool } from "./threads.ts";

type GivenOptions = { [Name in keyof Options]?: unknown };

interface ReconstructFlags extends CommonFlags, EncodeOptions, GivenOptions {
  output: string;
  align?: boolean;
  memory?: string;
  verbose?: boolean;
}

const OUTPUT_FORMATS = [...MESH_FORMATS, "asc", "zeroset"] as const;
type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export async function reconstruct(inputs: string[], flags: ReconstructFlags): Promise<void> {
  const format = outputFormat(flags.output, OUTPUT_FORMATS);
  const given = givenOptions(flags, format);
  const result = await withPool(flags.threads, (pool) =>
    withProgress((onProgress) => run(pool, inputs, flags, format, given, { onProgress })),
  );
  const rows = summarize(result, result.invalid).filter(({ isKey }) => isKey || flags.verbose);
  if (result.scans) rows.push((await import("./align.ts")).placedRow(result.scans));
  const verdict = { label: "verdict", value: verdictOf(result).text };
  printResult(result, [verdict, ...rows, { label: "written to", value: flags.output }], flags.json);
}

/** The options that the flags set, checked before any work is done. */
function givenOptions(flags: ReconstructFlags, format: OutputFormat): GivenOptions {
  const given: GivenOptions = Object.fromEntries(
    OPTION_NAMES.flatMap((name) => (name in flags ? [[name, flags[name]]] : [])),
  );
  const { surface } = resolveOptions(given);
  if (flags.ascii && (format === "glb" || format === "3mf" || format === "zeroset")) {
    throw new OptionError(`--ascii does not apply to .${format}, which is always binary.`);
  }
  if (format !== "asc") return suitedTo(format, given);
  if (surface === "closed" || surface === "open") throw new OptionError("An ESRI grid (.asc) needs --surface terrain.");
  return { ...suitedTo(format, given), surface: "terrain" };
}

async function run(
  pool: ThreadPool,
  inputs: string[],
  flags: ReconstructFlags,
  format: OutputFormat,
  given: GivenOptions,
  control: Control,
): Promise<Report & Remarks & { output: string; invalid: number; scans?: AlignedFile[] }> {
  const { output, columns, memory } = flags;
  const asked = resolveOptions(given);
  const budget = budgetFor(memory, asked.surface);
  await Promise.all([checkOutput(output, inputs), clearKilledRuns()]);
  const alsoWhole = flags.align
    ? "--align"
    : format === "asc" || format === "zeroset"
      ? `writing .${format}`
      : undefined;
  const readStart = performance.now();
  const loose = await readInput(inputs, { columns, ...control }, (paths, reading) =>
    readWithinMemory(paths, asked, { ...reading, memory, alsoWhole }),
  );
  const read = secondsSince(readStart);
  const { streamed } = loose;
  if (streamed && format !== "asc" && format !== "zeroset") {
    checkFinishing(asked);
    const { writeInTiles } = await import("../host/files/tiled.ts");
    const encoding = { output, format, ascii: flags.ascii, unit: flags.unit ?? knownUnit(loose, asked.scale) };
    const request = { ...encoding, inputs, sample: loose.cloud, streamed, options: asked, budget };
    const { report, notes } = await guarded((signal) => writeInTiles(pool, request, { ...control, signal }));
    return {
      ...report,
      seconds: { read, ...report.seconds },
      output,
      invalid: loose.invalid,
      notes: [...loose.notes, ...notes],
      warnings: [...loose.warnings, ...report.warnings],
    };
  }
  const aligned = flags.align ? await (await import("./align.ts")).alignInput(pool, loose, inputs, control) : undefined;
  const input = aligned ?? loose;

  const options = resolveOptions({ ...input.project?.options, ...given });
  checkFinishing(options);
  const stored = storedSurface(input.project, options);
  const surface = await blaming(inputs, async () =>
    stored ? restoreSurface(pool, stored) : fitSurface(pool, input.cloud, options, control),
  );
  const name = basename(inputs[0], extname(inputs[0]));
  const { report, encoded, writeStart } = await withWorkspace(pool, control, async (work) => {
    const { mesh, report } = await blaming(inputs, () => meshInPlace(work, surface, input.cloud, options));
    const writeStart = performance.now();
    control.onProgress?.({ stage: "write", fraction: 0 });
    const encoded = await blaming(inputs, () => encode(format, flags, { name, input, options, surface, mesh }));
    await writeOutput(output, encoded.chunks, encoded.companions);
    if (format === "asc") encoded.notes.push(...(await writeProjection(output, input.cloud.system)));
    return { report, encoded, writeStart };
  });

  // A stored fit's report still has the times of the run that made it.
  const stages = Object.entries(report.seconds).filter(([stage]) => !(stored && stage in stored.report.seconds));
  const refitted =
    input.project?.surface && !stored ? ["An option of the fit has changed, so the field was fitted again."] : [];
  return {
    ...report,
    ...(aligned && { scans: aligned.scans }),
    seconds: {
      read,
      ...(aligned && { align: aligned.seconds }),
      ...Object.fromEntries(stages),
      write: secondsSince(writeStart),
    },
    output,
    invalid: input.invalid,
    notes: [...input.notes, ...refitted, ...encoded.notes],
    warnings: [...input.warnings, ...report.warnings],
  };
}

/** A project's field, as long as it was fitted with the same options. */
function storedSurface(project: Project | undefined, options: Options): Project["surface"] {
  const isSameFit = OPTION_NAMES.every(
    (name) => OPTIONS[name].stage !== "fit" || project?.options[name] === options[name],
  );
  return project && isSameFit ? project.surface : null;
}

interface Outcome {
  name: string;
  input: Input;
  options: Options;
  surface: FittedSurface;
  mesh: Mesh;
}

async function encode(format: OutputFormat, flags: ReconstructFlags, outcome: Outcome): Promise<Encoded> {
  const { name, input, options, surface, mesh } = outcome;
  if (format === "asc") return { chunks: surface.heightGrid(options, input.cloud.system?.heightScale), notes: [] };
  if (format !== "zeroset") {
    const unit = flags.unit ?? knownUnit(input, options.scale);
    return encodeMesh(mesh, format, { ascii: flags.ascii, unit, name: basename(flags.output), isStreamed: true });
  }
  const { encodeProject, noEdits } = await import("../src/project/project.ts");
  const project = input.project ?? { name, cloud: input.cloud, edits: noEdits(input.cloud) };
  return { chunks: encodeProject({ ...project, options, surface: surface.archive() }), notes: [] };
}

/** A project names its unit at its own scale, and a scan's file at a scale of 1. */
function knownUnit({ project, cloud }: Input, scale: number): EncodeOptions["unit"] {
  if (project?.unit && project.options.scale === scale) return project.unit;
  return scale === 1 ? statedUnit(cloud) : undefined;
}

function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}
