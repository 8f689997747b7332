// From files that are too large to hold to a mesh's file, for any front end.

import { type Cloud, pointCount } from "../../src/cloud/cloud.ts";
import type { StreamedCloud } from "../../src/cloud/streamed.ts";
import type { Pool } from "../../src/compute/pool.ts";
import { OptionError } from "../../src/errors.ts";
import { namingFile } from "../../src/formats/read.ts";
import { encodePieces, type MeshFormat } from "../../src/formats/write.ts";
import { restPieces } from "../../src/mesh/pieced.ts";
import type { Control } from "../../src/report.ts";
import type { Budget } from "../../src/tiles/budget.ts";
import { grouped } from "../../src/wording.ts";
import { meshInTiles } from "../../workers/tiled.ts";
import { type MeshRequest, type Written, writeInOnePiece } from "./one-piece.ts";
import { withScratch } from "./scratch.ts";
import { writeFileAtomically } from "./write.ts";

/** About what a triangle takes in each format, with its half of a vertex; and as text, where there is a choice. */
const TRIANGLE_BYTES: Record<MeshFormat, [number, number?]> = {
  ply: [33, 70],
  stl: [50, 240],
  obj: [110],
  off: [70],
  glb: [30],
  "3mf": [25],
};

export interface TiledRequest extends MeshRequest {
  sample: Cloud;
  streamed: StreamedCloud;
  budget: Budget;
}

/** Whatever goes wrong, it leaves no tiles and no part of the output. */
export function writeInTiles(pool: Pool, request: TiledRequest, control: Control): Promise<Written> {
  const { output, format, budget, ascii, unit } = request;
  return withScratch(output, async ({ shelf, checkRoom }) => {
    async function approve({ bytes, triangles }: { bytes: number; triangles: number }): Promise<void> {
      if (
        (format === "glb" || format === "3mf") &&
        triangles > budget.gathered &&
        request.options.deviation === "auto"
      ) {
        throw new OptionError(
          `A .${format} file is made in one piece, and about ${grouped(Number(triangles.toPrecision(2)))} triangles would not fit in memory. ` +
            `Write .ply, .obj, .stl or .off, or ask for --triangles ${Number((0.95 * budget.gathered).toPrecision(2))} or fewer.`,
        );
      }
      const [binary, text = binary] = TRIANGLE_BYTES[format];
      await checkRoom({ shelf: bytes, output: triangles * (ascii ? text : binary) });
    }
    // An error of the second reading names its own file.
    const isNamed = (error: unknown): boolean =>
      error instanceof Error && request.inputs.some((input) => error.message.startsWith(input));
    const tiled = await meshInTiles(pool, { ...request, shelf, approve }, control).catch((error) =>
      Promise.reject(isNamed(error) ? error : namingFile(request.inputs.join(", "), error)),
    );
    if (!tiled) return writeSample(pool, request, "it fills a volume, which tiles cannot mesh", control);
    const start = performance.now();
    const { chunks, notes } = await encodePieces(
      request.rests ? restPieces(tiled.mesh) : tiled.mesh,
      format,
      { ascii, unit },
      tiled.onWritten,
    );
    await writeFileAtomically(output, chunks, control.signal);
    const seconds = { ...tiled.report.seconds, write: (performance.now() - start) / 1000 };
    return { report: { ...tiled.report, seconds }, notes };
  });
}

/** Meshes the sample in place of the cloud, with a warning that gives the reason. */
export async function writeSample(
  pool: Pool,
  request: TiledRequest,
  reason: string,
  control: Control,
): Promise<Written> {
  const { sample, streamed } = request;
  const { report, notes } = await writeInOnePiece(pool, sample, request, control);
  const warning = `The cloud is too large for one piece, and ${reason}, so only an even sample of ${grouped(pointCount(sample))} points was used.`;
  const unused = report.points.unused + streamed.count - pointCount(sample);
  const points = { ...report.points, given: streamed.count, unused };
  return { report: { ...report, points, warnings: [warning, ...report.warnings] }, notes };
}
