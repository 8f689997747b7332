/**
 * Images that are wrapped round a mesh. Seams split vertices, so a texture has vertices of its own, and
 * the mesh stays whole.
 */
export interface Texture {
  /** The width and the height of the images, in pixels. */
  size: number;
  /** Red, green, blue (sRGB) and 255 for each pixel, row by row from the top, where the cloud has colours. */
  colorMap?: Uint8Array;
  /** The full surface's normals in tangent space, as glTF has them, laid out like the colours. */
  normalMap: Uint8Array;
  /** For each of the texture's vertices, the mesh's vertex at which it stands. */
  vertices: Uint32Array;
  /** The mesh's triangles in their order, as indices of the texture's vertices. */
  triangles: Uint32Array;
  /** Across and down the images, from 0 to 1, for each vertex. */
  uvs: Float32Array;
  /** The unit normal that the normal map starts from, for each vertex. */
  normals: Float32Array;
  /** A unit vector across the images, and the sign that makes normal × tangent point up them, for each vertex. */
  tangents: Float32Array;
}
