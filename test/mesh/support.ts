import { orient3d } from "robust-predicates";
import { Triangle, Vector3 } from "three";
import { withWorkspace } from "../../src/compute/workspace.ts";
import { downloadMesh, uploadMesh } from "../../src/mesh/heap-mesh.ts";

/** Runs a body on a copy of the mesh in the kernels' memory, and gives back the mesh that it returns. */
export const onHeap = (pool, mesh, body, control = {}) =>
  withWorkspace(pool, control, async (work) => downloadMesh(work, await body(work, await uploadMesh(work, mesh))));

export const facesOf = ({ positions, triangles }) =>
  Array.from({ length: triangles.length / 3 }, (_, face) =>
    [0, 1, 2].map((corner) => [0, 1, 2].map((axis) => positions[3 * triangles[3 * face + corner] + axis])),
  );

const side = (a, b, c, d) =>
  Math.sign(orient3d(a[0], a[1], a[2], b[0], b[1], b[2], c[0], c[1], c[2], d[0], d[1], d[2]));

const pierces = (edges, [a, b, c]) =>
  edges.some((from, index) => {
    const to = edges[(index + 1) % 3];
    if (side(a, b, c, from) * side(a, b, c, to) >= 0) return false;
    return Math.abs(side(from, to, a, b) + side(from, to, b, c) + side(from, to, c, a)) === 3;
  });

/** How many pairs of triangles pass through each other, by exact predicates and a sweep along x. */
export function crossingPairs(mesh) {
  const bound = (face, pick) => [0, 1, 2].map((axis) => pick(face[0][axis], face[1][axis], face[2][axis]));
  const boxes = facesOf(mesh)
    .map((face) => ({ face, low: bound(face, Math.min), high: bound(face, Math.max) }))
    .sort((a, b) => a.low[0] - b.low[0]);
  let pairs = 0;
  for (const [index, { face, low, high }] of boxes.entries()) {
    for (let next = index + 1; next < boxes.length && boxes[next].low[0] <= high[0]; next++) {
      const other = boxes[next];
      if (other.low[1] > high[1] || other.high[1] < low[1] || other.low[2] > high[2] || other.high[2] < low[2])
        continue;
      if (pierces(face, other.face) || pierces(other.face, face)) pairs++;
    }
  }
  return pairs;
}

const triangleOf = (face) => new Triangle(...face.map((corner) => new Vector3(...corner)));

/** In degrees. */
export function leastAngle(face) {
  const [a, b, c] = face
    .map((corner, index) => Math.hypot(...corner.map((v, axis) => v - face[(index + 1) % 3][axis])))
    .sort((one, other) => one - other);
  return (Math.acos((b * b + c * c - a * a) / (2 * b * c)) * 180) / Math.PI;
}

/** A function that gives a point's distance from the mesh, by brute force. */
export function distanceTo(mesh) {
  const triangles = facesOf(mesh).map(triangleOf);
  const foot = new Vector3();
  return (place) => {
    const point = new Vector3(...place.map((value, axis) => value - mesh.origin[axis]));
    return triangles.reduce(
      (least, one) => Math.min(least, one.closestPointToPoint(point, foot).distanceTo(point)),
      Infinity,
    );
  };
}
