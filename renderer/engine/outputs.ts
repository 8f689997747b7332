import {
  type CloudOutputFormat,
  type Encoded,
  type EncodeOptions,
  encodeCloud,
  encodeMesh,
  type MeshFormat,
} from "../../src/formats/write.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { applyEdits, encodeProject } from "../../src/project/project.ts";
import type { FittedSurface } from "../../workers/surface.ts";
import type { Job } from "./job.ts";

export type Output =
  | { kind: "mesh"; mesh: Mesh; format: MeshFormat; options: EncodeOptions }
  | { kind: "points"; job: Job; format: CloudOutputFormat }
  | { kind: "grid"; job: Job }
  | { kind: "project"; job: Job; name: string; withSurface: boolean };

export async function encodeOutput(output: Output, fit: (job: Job) => Promise<FittedSurface>): Promise<Encoded> {
  if (output.kind === "mesh") return encodeMesh(output.mesh, output.format, output.options);
  const { cloud, edits, options } = output.job;
  switch (output.kind) {
    case "points":
      return encodeCloud(applyEdits(cloud, edits), output.format);
    case "grid": {
      const { encodeEsriGrid } = await import("../../workers/terrain.ts");
      return { chunks: encodeEsriGrid(await fit(output.job), options), notes: [] };
    }
    case "project": {
      const surface = output.withSurface ? (await fit(output.job)).archive() : null;
      return { chunks: encodeProject({ name: output.name, cloud, edits, options, surface }), notes: [] };
    }
  }
}
