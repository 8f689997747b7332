import { basename, extname } from "node:path";
import { alignParts, stationsOf } from "../src/align/parts.ts";
import { whyLeftOut } from "../src/align/wording.ts";
import { pointCount } from "../src/cloud/cloud.ts";
import type { Placement } from "../src/cloud/placement.ts";
import type { Pool } from "../src/compute/pool.ts";
import { withWorkspace } from "../src/compute/workspace.ts";
import { OptionError } from "../src/errors.ts";
import { CLOUD_FORMATS, encodeCloud } from "../src/formats/write.ts";
import { resolveOptions } from "../src/options.ts";
import { applyEdits, noEdits } from "../src/project/edits.ts";
import { encodeProject, type Project } from "../src/project/project.ts";
import type { Control } from "../src/report.ts";
import { rounded, type SummaryRow } from "../src/summary.ts";
import { grouped, percent } from "../src/wording.ts";
import { type CommonFlags, outputFormat } from "./flags.ts";
import { blaming, type Input, readInput } from "./input.ts";
import { checkOutput, writeOutput } from "./output.ts";
import { printResult, withProgress } from "./terminal.ts";
import { withPool } from "./threads.ts";

interface AlignFlags extends CommonFlags {
  output: string;
  ascii?: boolean;
}

export interface AlignedFile extends Omit<Placement, "viewpoint"> {
  file: string;
}

export interface AlignedInput extends Input {
  /** Holds the scans as they were read, and their placements. */
  project: Project;
  scans: AlignedFile[];
  seconds: number;
}

export async function align(inputs: string[], flags: AlignFlags): Promise<void> {
  const { output, columns } = flags;
  const format = outputFormat(output, [...CLOUD_FORMATS, "zeroset"] as const);
  await checkOutput(output, inputs);
  const result = await withPool(flags.threads, (pool) =>
    withProgress(async (onProgress) => {
      const input = await readInput(inputs, { columns, onProgress });
      const { cloud, project, scans, invalid, notes, warnings } = await alignInput(pool, input, inputs, { onProgress });
      onProgress?.({ stage: "write", fraction: 0 });
      const encoded =
        format === "zeroset" ? { chunks: encodeProject(project), notes: [] } : await encodeCloud(cloud, format, flags);
      await writeOutput(output, encoded.chunks);
      return { scans, output, points: pointCount(cloud), invalid, notes: [...notes, ...encoded.notes], warnings };
    }),
  );
  const rows = [
    ...result.scans.map(rowOf),
    placedRow(result.scans),
    { label: "points", value: grouped(result.points) },
    { label: "written to", value: output },
  ];
  printResult(result, rows, flags.json);
}

/** The input with its cloud made of the scans that could be placed, and a warning for each other one. */
export async function alignInput(pool: Pool, input: Input, paths: string[], control: Control): Promise<AlignedInput> {
  const start = performance.now();
  const { cloud, edits, ...rest } = input.project ?? {
    name: basename(paths[0], extname(paths[0])),
    cloud: input.cloud,
    edits: noEdits(input.cloud, input.parts),
    options: resolveOptions(),
  };
  const given = edits.parts ?? stationsOf(cloud, { ...input.parts[0], count: pointCount(cloud) });
  if (!given) throw new OptionError(`${paths.join(", ")}: aligning takes two scans or more, and this is one.`);
  const parts = await blaming(paths, () =>
    withWorkspace(pool, control, (work) => work.stage("align", alignParts, cloud, { ...edits, parts: given })),
  );
  const placed = parts.filter(({ placement }) => placement.placed);
  const unplaced = parts.filter(({ placement }) => !placement.placed);
  const frame = placed[0] === parts[0] ? [] : [`The result is in the frame of ${placed[0].name}.`];
  return {
    ...input,
    cloud: applyEdits(cloud, { ...edits, parts }),
    project: { ...rest, cloud, edits: { ...edits, parts }, surface: null },
    scans: parts.map(({ name, placement: { viewpoint: _, ...placement } }) => ({ file: name, ...placement })),
    seconds: (performance.now() - start) / 1000,
    notes: [...input.notes, ...frame],
    warnings: [...input.warnings, ...unplaced.map(({ name, placement }) => `${name}: ${whyLeftOut(placement)}`)],
  };
}

export function placedRow(scans: readonly AlignedFile[]): SummaryRow {
  return { label: "scans placed", value: `${scans.filter(({ placed }) => placed).length} of ${scans.length}` };
}

function rowOf({ file, placed, overlap, residual }: AlignedFile): SummaryRow {
  const fit = residual === null ? "no overlap" : `overlap ${percent(overlap)}, residual ${rounded(residual)}`;
  return { label: file, value: placed ? fit : "left out" };
}
