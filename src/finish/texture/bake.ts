import type { Cloud } from "../../cloud/cloud.ts";
import type { Frame } from "../../cloud/frame.ts";
import type { Palette } from "../../compute/generated.ts";
import { Bytes, Floats, Integers, Vectors } from "../../compute/span.ts";
import type { Workspace } from "../../compute/workspace.ts";
import { InputError } from "../../errors.ts";
import type { HeapMesh } from "../../mesh/heap-mesh.ts";
import { splitCreases } from "../../mesh/split-creases.ts";
import type { Texture } from "../../mesh/texture.ts";
import { indexPositions } from "../../spatial/tree.ts";
import { counted, grouped } from "../../wording.ts";
import { indexTriangles } from "../triangle-tree.ts";
import { heapMeshOf, viewOf } from "../views.ts";
import { bleed } from "./bleed.ts";
import { frameVertices } from "./frames.ts";
import { unwrapMesh } from "./unwrap.ts";

/** Unwrapping cannot be stopped or shared among threads, and this many take it about a minute. */
const MOST_TRIANGLES = 500_000;
/** As in the kernel. */
const TILE = 16;
const [ROWS_IN_CHUNK, TILES_IN_CHUNK] = [32, 16];
/** How many points are blended for a pixel that holds less than one, and for any pixel. */
const [FEWEST_BLENDED, MOST_BLENDED] = [7, 47];

/** Unwraps the mesh, and gives each pixel the normal and the colour at the closest point of the full one. */
export async function bakeTexture(
  work: Workspace,
  size: number,
  full: HeapMesh,
  mesh: HeapMesh,
  cloud: Cloud,
): Promise<Texture> {
  if (mesh.triangleCount > MOST_TRIANGLES) {
    throw new InputError(
      `A mesh of ${counted(mesh.triangleCount, "triangle")} is too heavy for a texture. Ask for ${grouped(MOST_TRIANGLES)} or fewer.`,
    );
  }
  const light = viewOf(mesh);
  const layout = frameVertices(light, await unwrapMesh(light, size));
  const positions = layout.normals.map((_, at) => light.positions[3 * layout.vertices[Math.floor(at / 3)] + (at % 3)]);
  const canvas = work.record("Canvas", {
    size,
    mesh: heapMeshOf(work, mesh.frame, { ...layout, positions }),
    uvs: work.copy(Floats, layout.uvs),
    tangents: work.copy(Vectors, layout.tangents),
    owners: await work.cleared(Integers, size * size),
    normalMap: await work.cleared(Integers, size * size),
  });
  await work.toward(0.3).each("claimPixels", size, ROWS_IN_CHUNK, canvas);
  const index = await indexTriangles(work, heapMeshOf(work, full.frame, splitCreases(viewOf(full)).mesh));
  const palette = await paletteOf(work, cloud, full.frame, size);
  await work.toward(1).each("bakeTiles", Math.ceil(size / TILE) ** 2, TILES_IN_CHUNK, canvas, index, palette);
  const finished = (pixels: Integers): Uint8Array => {
    bleed(pixels.view, size);
    return pixels.viewAs(Uint8Array).slice();
  };
  return {
    size,
    ...layout,
    normalMap: finished(canvas.normalMap),
    ...(palette && { colorMap: finished(palette.colorMap) }),
  };
}

async function paletteOf(work: Workspace, cloud: Cloud, frame: Frame, size: number): Promise<Palette | null> {
  if (!cloud.colors) return null;
  // The charts cover about half of the image. Where a pixel holds several points, their mean keeps it from aliasing.
  const pointsInPixel = cloud.colors.length / 3 / (0.5 * size * size);
  return work.record("Palette", {
    tree: await indexPositions(work, frame, cloud.positions),
    colors: work.copy(Bytes, cloud.colors),
    blend: Math.min(FEWEST_BLENDED + Math.floor(3 * pointsInPixel), MOST_BLENDED),
    softness: 0.1 + pointsInPixel / 4,
    colorMap: await work.cleared(Integers, size * size),
  });
}
