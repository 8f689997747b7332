import { Vector3 } from "three";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { spreadIndices } from "../../src/sampling.ts";

/** The side of the faces that is not drawn. */
export type HiddenSide = "front" | "back" | null;

/** The mean cosine between the faces and the way out from their middle: -0.8 in a bare room, 0 on a sheet, 1 on a ball. */
export function outwardness({ positions, triangles }: Pick<Mesh, "positions" | "triangles">): number {
  const middle = new Vector3();
  let area = 0;
  const faces = Array.from(spreadIndices(triangles.length / 3, 20_000), (triangle) => {
    const [a, b, c] = [0, 1, 2].map((at) => new Vector3().fromArray(positions, 3 * triangles[3 * triangle + at]));
    const normal = b.clone().sub(a).cross(c.clone().sub(a));
    const centre = a.add(b).add(c).divideScalar(3);
    middle.addScaledVector(centre, normal.length());
    area += normal.length();
    return { centre, normal };
  });
  middle.divideScalar(area);
  return faces.reduce((sum, { centre, normal }) => sum + normal.dot(centre.sub(middle).normalize()), 0) / area;
}
