import { BufferAttribute, BufferGeometry, DataTexture, LinearFilter, LinearMipmapLinearFilter } from "three";
import type { Mesh } from "../../src/mesh/mesh.ts";
import type { Texture } from "../../src/mesh/texture.ts";

export function texturedGeometry({ positions }: Mesh, texture: Texture): BufferGeometry {
  const corners = new Float32Array(3 * texture.vertices.length);
  for (let at = 0; at < corners.length; at++)
    corners[at] = positions[3 * texture.vertices[Math.floor(at / 3)] + (at % 3)];
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(corners, 3))
    .setAttribute("normal", new BufferAttribute(texture.normals, 3))
    .setAttribute("uv", new BufferAttribute(texture.uvs, 2))
    .setAttribute("across", new BufferAttribute(texture.tangents, 4))
    .setIndex(new BufferAttribute(texture.triangles, 1));
}

/** Filtered as a web viewer would, so that the app shows any seam that one of those would. */
export function imageOf(pixels: Uint8Array, size: number): DataTexture {
  const filters = { magFilter: LinearFilter, minFilter: LinearMipmapLinearFilter, generateMipmaps: true };
  return Object.assign(new DataTexture(pixels, size, size), filters, { needsUpdate: true });
}
