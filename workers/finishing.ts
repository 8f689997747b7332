// The stages between the extracted mesh and the measured one.

import type { Cloud } from "../src/cloud/cloud.ts";
import type { Workspace } from "../src/compute/workspace.ts";
import type { Extraction } from "../src/extract/surface.ts";
import { triangleBudget } from "../src/finish/budget.ts";
import { simplifyMesh } from "../src/finish/simplify.ts";
import type { HeapMesh } from "../src/mesh/heap-mesh.ts";
import type { Texture } from "../src/mesh/texture.ts";
import type { Options } from "../src/options.ts";

export interface Finished {
  mesh: HeapMesh;
  texture?: Texture;
  warnings: string[];
}

/** Leaves the extracted mesh as it is, since that is what doubts are judged on. With nothing to do, it is the result. */
export async function finishMesh(
  work: Workspace,
  extraction: Extraction,
  cloud: Cloud,
  options: Options,
): Promise<Finished> {
  const { mesh: full, warnings } = await thickened(work, extraction, options);
  const mesh = await lightened(work, full, options);
  if (options.texture === 0) return { mesh, warnings };
  const { bakeTexture } = await import("../src/finish/texture/bake.ts");
  return { mesh, texture: await work.stage("texture", bakeTexture, options.texture, full, mesh, cloud), warnings };
}

async function thickened(work: Workspace, { mesh, cell }: Extraction, { thickness }: Options): Promise<Finished> {
  if (thickness === 0) return { mesh, warnings: [] };
  const { thickenMesh } = await import("../src/finish/thicken/thicken.ts");
  return work.stage("thicken", thickenMesh, thickness, mesh, cell);
}

async function lightened(work: Workspace, mesh: HeapMesh, options: Options): Promise<HeapMesh> {
  const budget = triangleBudget(options);
  const deviation = options.deviation === "auto" ? undefined : options.deviation;
  if (deviation === undefined && mesh.triangleCount <= budget) return mesh;
  return work.stage("decimate", (inner) => simplifyMesh(inner, mesh, budget, deviation), null);
}
