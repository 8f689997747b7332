import { basename } from "node:path";
import type { Cloud } from "../../src/cloud/cloud.ts";
import type { Pool } from "../../src/compute/pool.ts";
import { restMesh } from "../../src/finish/place.ts";
import { extensionOf } from "../../src/formats/common/source.ts";
import { namingFile } from "../../src/formats/read.ts";
import { type EncodeOptions, encodeMesh, type MeshFormat } from "../../src/formats/write.ts";
import type { Options } from "../../src/options.ts";
import type { Control, Report } from "../../src/report.ts";
import { fitSurface, meshSurface } from "../../workers/pipeline.ts";
import { writeTogether } from "./write-together.ts";

/** A mesh to be made and written. */
export interface MeshRequest extends EncodeOptions {
  /** The files that the points come from, for messages. */
  inputs: readonly string[];
  options: Options;
  /** One that ends in .zip takes the mesh and its companions. */
  output: string;
  format: MeshFormat;
  /** Whether the mesh is put down on z = 0, over the origin. */
  rests?: boolean;
}

export interface Written {
  report: Report;
  notes: string[];
}

export async function writeInOnePiece(
  pool: Pool,
  cloud: Cloud,
  request: MeshRequest,
  control: Control,
): Promise<Written> {
  const { inputs, options, output, format, ascii, unit, rests } = request;
  const { mesh, report } = await fitSurface(pool, cloud, options, control)
    .then((surface) => meshSurface(pool, surface, cloud, options, control))
    .catch((error) => Promise.reject(namingFile(inputs.join(", "), error)));
  const name = basename(output).replace(/\.zip$/i, `.${format}`);
  const encoded = await encodeMesh(rests ? restMesh(mesh) : mesh, format, { ascii, unit, name });
  const packed =
    extensionOf(output) === "zip" ? (await import("../../src/formats/writers/zip.ts")).zipped(encoded, name) : encoded;
  await writeTogether(output, packed, control.signal);
  return { report, notes: packed.notes };
}
