import { basename, extname } from "node:path";
import { OptionError } from "../src/errors.ts";
import { type Encoded, type EncodeOptions, encodeMesh, MESH_FORMATS } from "../src/formats/write.ts";
import type { Mesh } from "../src/mesh/mesh.ts";
import { OPTION_NAMES, OPTIONS, type Options, resolveOptions } from "../src/options.ts";
import type { Project } from "../src/project/project.ts";
import type { Control, Report } from "../src/report.ts";
import { summarize } from "../src/summary.ts";
import { fitSurface, meshInPlace, restoreSurface } from "../workers/pipeline.ts";
import type { Pool } from "../workers/pool.ts";
import { withWorkspace } from "../workers/stages/workspace.ts";
import type { FittedSurface } from "../workers/surface.ts";
import { type CommonFlags, outputFormat } from "./flags.ts";
import { blaming, type Input, readInput } from "./input.ts";
import { checkOutput, writeOutput } from "./output.ts";
import { printResult, type Remarks, withProgress } from "./terminal.ts";
import { withPool } from "./threads.ts";

type GivenOptions = { [Name in keyof Options]?: unknown };

interface ReconstructFlags extends CommonFlags, EncodeOptions, GivenOptions {
  output: string;
}

const OUTPUT_FORMATS = [...MESH_FORMATS, "asc", "zeroset"] as const;
type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export async function reconstruct(inputs: string[], flags: ReconstructFlags): Promise<void> {
  const format = outputFormat(flags.output, OUTPUT_FORMATS);
  const given = givenOptions(flags, format);
  const result = await withPool(flags.threads, (pool) =>
    withProgress((onProgress) => run(pool, inputs, flags, format, given, { onProgress })),
  );
  printResult(result, [...summarize(result, result.invalid), { label: "written to", value: flags.output }], flags.json);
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
  if (format !== "asc") return given;
  if (surface === "closed" || surface === "open") throw new OptionError("An ESRI grid (.asc) needs --surface terrain.");
  return { ...given, surface: "terrain" };
}

async function run(
  pool: Pool,
  inputs: string[],
  flags: ReconstructFlags,
  format: OutputFormat,
  given: GivenOptions,
  control: Control,
): Promise<Report & Remarks & { output: string; invalid: number }> {
  const { output, columns } = flags;
  await checkOutput(output, inputs);
  const readStart = performance.now();
  const input = await readInput(inputs, { columns, ...control });
  const read = secondsSince(readStart);

  const options = resolveOptions({ ...input.project?.options, ...given });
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
    await writeOutput(output, encoded.chunks);
    return { report, encoded, writeStart };
  });

  // A stored fit's report still has the times of the run that made it.
  const stages = Object.entries(report.seconds).filter(([stage]) => !(stored && stage in stored.report.seconds));
  const refitted =
    input.project?.surface && !stored ? ["An option of the fit has changed, so the field was fitted again."] : [];
  return {
    ...report,
    seconds: { read, ...Object.fromEntries(stages), write: secondsSince(writeStart) },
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

async function encode(format: OutputFormat, flags: EncodeOptions, outcome: Outcome): Promise<Encoded> {
  const { name, input, options, surface, mesh } = outcome;
  if (format === "asc")
    return { chunks: (await import("../workers/terrain.ts")).encodeEsriGrid(surface, options), notes: [] };
  if (format !== "zeroset") return encodeMesh(mesh, format, flags);
  const { encodeProject, noEdits } = await import("../src/project/project.ts");
  const project = input.project ?? { name, cloud: input.cloud, edits: noEdits(input.cloud) };
  return { chunks: encodeProject({ ...project, options, surface: surface.archive() }), notes: [] };
}

function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}
