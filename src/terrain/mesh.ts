import type { Mesh } from "../mesh/mesh.ts";
import { sharedArray } from "../shared-array.ts";
import type { Vector3 } from "../vector.ts";
import type { Coverage } from "./coverage.ts";

/** A terrain's mesh seen from above. */
export interface Plan {
  /** x and y for each vertex, in the cloud's coordinates. */
  places: Float64Array;
  /** The four corners of each whole cell, counter-clockwise from the lower left. */
  squares: Uint32Array;
  /** The triangles of the cells that the outline cuts. */
  rim: number[];
}

/** A cut keeps this far from the ends of its edge, so that no triangle is a sliver. */
const LEAST_SHARE = 0.05;

/** Cuts the grid along the outline. A cut cell is two triangles, which leaves no ambiguous case. */
export function planMesh({ cell, left, bottom, columns, depths }: Coverage): Plan {
  const vertexOf = new Int32Array(depths.length);
  let inner = 0;
  for (let node = 0; node < depths.length; node++) vertexOf[node] = depths[node] > 0 ? inner++ : -1;

  const cuts = new Map<number, number>();
  const cutPlaces: number[] = [];
  const columnOf = (node: number): number => node % columns;
  const rowOf = (node: number): number => Math.floor(node / columns);
  function cut(inside: number, outside: number): number {
    const apart = Math.abs(inside - outside);
    const key = 3 * Math.min(inside, outside) + (apart === 1 ? 0 : apart === columns ? 1 : 2);
    const known = cuts.get(key);
    if (known !== undefined) return known;
    const share = Math.min(Math.max(depths[inside] / (depths[inside] - depths[outside]), LEAST_SHARE), 1 - LEAST_SHARE);
    for (const along of [columnOf, rowOf]) cutPlaces.push(along(inside) + share * (along(outside) - along(inside)));
    cuts.set(key, inner + cuts.size);
    return inner + cuts.size - 1;
  }

  const rim: number[] = [];
  function clip(triangle: number[]): void {
    const polygon = triangle.flatMap((node, corner) => {
      const next = triangle[(corner + 1) % 3];
      if (vertexOf[node] < 0) return vertexOf[next] < 0 ? [] : [cut(next, node)];
      return vertexOf[next] < 0 ? [vertexOf[node], cut(node, next)] : [vertexOf[node]];
    });
    for (let corner = 2; corner < polygon.length; corner++) rim.push(polygon[0], polygon[corner - 1], polygon[corner]);
  }

  const squares = new Uint32Array(4 * inner);
  let length = 0;
  // The grid has an empty border, so a cell that wraps round its side is empty too.
  for (let node = 0; node + columns + 1 < depths.length; node++) {
    const above = node + columns;
    const [a, b, c, d] = [vertexOf[node], vertexOf[node + 1], vertexOf[above + 1], vertexOf[above]];
    if ((a | b | c | d) >= 0) {
      squares[length++] = a;
      squares[length++] = b;
      squares[length++] = c;
      squares[length++] = d;
    } else if ((a & b & c & d) >= 0) {
      clip([node, node + 1, above + 1]);
      clip([node, above + 1, above]);
    }
  }

  const places = sharedArray(Float64Array, 2 * inner + cutPlaces.length);
  for (let node = 0; node < depths.length; node++) {
    if (vertexOf[node] < 0) continue;
    places[2 * vertexOf[node]] = columnOf(node);
    places[2 * vertexOf[node] + 1] = rowOf(node);
  }
  places.set(cutPlaces, 2 * inner);
  for (let at = 0; at < places.length; at++) places[at] = (places[at] + (at % 2 ? bottom : left) + 0.5) * cell;
  return { places, squares: squares.subarray(0, length), rim };
}

/** Lifts a plan to `heights`: the height and its slopes along x and y for each vertex. */
export function liftMesh({ places, squares, rim }: Plan, heights: Float64Array, origin: Vector3, lift: number): Mesh {
  const positions = new Float32Array(heights.length);
  const normals = new Float32Array(heights.length);
  for (let vertex = 0, at = 0; at < heights.length; vertex++, at += 3) {
    positions[at] = places[2 * vertex] - origin[0];
    positions[at + 1] = places[2 * vertex + 1] - origin[1];
    positions[at + 2] = heights[at] - origin[2] + lift;
    const upward = 1 / Math.sqrt(1 + heights[at + 1] ** 2 + heights[at + 2] ** 2);
    normals[at] = -heights[at + 1] * upward;
    normals[at + 1] = -heights[at + 2] * upward;
    normals[at + 2] = upward;
  }

  const triangles = new Uint32Array(1.5 * squares.length + rim.length);
  const bend = (from: number, to: number, alongY: number): number =>
    Math.abs(heights[3 * to + 1] - heights[3 * from + 1] + alongY * (heights[3 * to + 2] - heights[3 * from + 2]));
  for (let first = 0, at = 0; first < squares.length; first += 4) {
    // A square is split along the diagonal that bends less, so ridges and ditches are not crossed.
    const turn =
      bend(squares[first], squares[first + 2], 1) <= bend(squares[first + 3], squares[first + 1], -1) ? 0 : 1;
    for (const corner of SQUARE_CORNERS) triangles[at++] = squares[first + ((corner + turn) % 4)];
  }
  triangles.set(rim, 1.5 * squares.length);
  return { origin, positions, normals, triangles };
}

const SQUARE_CORNERS = [0, 1, 2, 0, 2, 3];
