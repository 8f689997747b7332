import type { Vector3 } from "../vector.ts";
import type { Texture } from "./texture.ts";

/** An indexed triangle mesh. A vertex stands at `origin + position`, in the cloud's coordinates and units. */
export interface Mesh {
  origin: Vector3;
  /** x, y, z for each vertex, relative to `origin` so that map coordinates keep their precision. */
  positions: Float32Array;
  /** A unit vector for each vertex. */
  normals: Float32Array;
  /** Three vertex indices for each triangle, counter-clockwise seen from outside. */
  triangles: Uint32Array;
  /** Red, green and blue (sRGB) for each vertex, where the cloud has colours. */
  colors?: Uint8Array;
  texture?: Texture;
  /** Whether z is known to be up, as it is after the `up` option. A format with another up then turns the mesh. */
  upright?: boolean;
}
