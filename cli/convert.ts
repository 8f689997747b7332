import { type Cloud, pointCount } from "../src/cloud/cloud.ts";
import { countWithheld } from "../src/cloud/ready.ts";
import { CLOUD_FORMATS, encodeCloud } from "../src/formats/write.ts";
import type { Control } from "../src/report.ts";
import { counted, grouped } from "../src/wording.ts";
import { type CommonFlags, outputFormat } from "./flags.ts";
import { blaming, readInput } from "./input.ts";
import { checkOutput, writeOutput } from "./output.ts";
import { printResult, withProgress } from "./terminal.ts";

interface ConvertFlags extends CommonFlags {
  output: string;
  ascii?: boolean;
  estimateNormals?: boolean;
}

export async function convert(inputs: string[], flags: ConvertFlags): Promise<void> {
  const { output, columns } = flags;
  const format = outputFormat(output, CLOUD_FORMATS);
  await checkOutput(output, inputs);
  const result = await withProgress(async (onProgress) => {
    const { cloud, invalid, notes, warnings } = await readInput(inputs, { columns, onProgress, asStored: true });
    const withheld = countWithheld(cloud);
    if (withheld > 0) notes.push(`Kept ${counted(withheld, "withheld point")}, which the new file does not mark.`);
    if (flags.estimateNormals)
      cloud.normals = await blaming(inputs, () => normalsOf(cloud, flags.threads, { onProgress }));
    onProgress?.({ stage: "write", fraction: 0 });
    const encoded = await encodeCloud(cloud, format, flags);
    await writeOutput(output, encoded.chunks);
    return { output, points: pointCount(cloud), invalid, notes: [...notes, ...encoded.notes], warnings };
  });
  const rows = [
    { label: "points", value: grouped(result.points) },
    { label: "invalid", value: grouped(result.invalid) },
    { label: "written to", value: output },
  ];
  printResult(result, rows, flags.json);
}

/** A plain conversion never loads the engine. */
async function normalsOf(cloud: Cloud, threads: number | undefined, control: Control): Promise<Float32Array> {
  const [{ withPool }, { estimateNormals }] = await Promise.all([
    import("./threads.ts"),
    import("../workers/pipeline.ts"),
  ]);
  return withPool(threads, (pool) => estimateNormals(pool, cloud, control));
}
