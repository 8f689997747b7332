import type { FittedSurface } from "../../src/extract/surface.ts";
import { placeMesh, restMesh } from "../../src/finish/place.ts";
import {
  type CloudOutputFormat,
  type Encoded,
  encodeCloud,
  encodeMesh,
  type MeshFormat,
  type Unit,
} from "../../src/formats/write.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import type { Options } from "../../src/options.ts";
import { applyEdits, encodeProject } from "../../src/project/project.ts";
import type { Report } from "../../src/report.ts";
import type { Job } from "./job.ts";

/** A mesh in the cloud's coordinates, and how it is to be placed and written. */
interface MeshOutput {
  kind: "mesh";
  mesh: Mesh;
  base: Report["base"];
  options: Options;
  /** Whether it is put down on z = 0. */
  rests: boolean;
  format: MeshFormat;
  ascii?: boolean;
  unit?: Unit;
}

export type Output =
  | MeshOutput
  | { kind: "points"; job: Job; format: CloudOutputFormat }
  | { kind: "grid"; job: Job }
  | { kind: "project"; job: Job; name: string; unit?: Unit; withSurface: boolean };

async function encodePlaced(output: MeshOutput, file: string): Promise<Encoded> {
  const { mesh, base, options, rests, format, ascii, unit } = output;
  const name = file.replace(/\.zip$/i, `.${format}`);
  const placed = placeMesh(options.texture ? mesh : { ...mesh, texture: undefined }, options, base);
  const rested = rests && options.up !== "base" ? restMesh(placed) : placed;
  const encoded = await encodeMesh(rested, format, { ascii, unit, name });
  return encoded.companions ? (await import("../../src/formats/writers/zip.ts")).zipped(encoded, name) : encoded;
}

export async function encodeOutput(
  output: Output,
  name: string,
  fit: (job: Job) => Promise<FittedSurface>,
): Promise<Encoded> {
  if (output.kind === "mesh") return encodePlaced(output, name);
  const { cloud, edits, options } = output.job;
  switch (output.kind) {
    case "points":
      return encodeCloud(applyEdits(cloud, edits), output.format);
    case "grid":
      return { chunks: (await fit(output.job)).heightGrid(options, cloud.system?.heightScale), notes: [] };
    case "project": {
      const surface = output.withSurface ? (await fit(output.job)).archive() : null;
      const project = { name: output.name, unit: output.unit, cloud, edits, options, surface };
      return { chunks: encodeProject(project), notes: [] };
    }
  }
}
