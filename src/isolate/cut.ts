// Cuts a mesh off at the table, and closes it there.

import { levelling } from "../align/planes.ts";
import { invertPose, movedPoint } from "../cloud/pose.ts";
import { Bytes } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { InputError } from "../errors.ts";
import { untangleMesh } from "../mesh/crossings.ts";
import { allocateMesh, type HeapMesh } from "../mesh/heap-mesh.ts";
import { tidyMesh } from "../mesh/tidy.ts";
import type { Base } from "../report.ts";
import { minus, plus, scaled, unit, type Vector3 } from "../vector.ts";
import { type Edge, fillOutlines } from "./cap.ts";

/** A vertex within this share of a cell of the plane is moved below it, so that no two cuts fall together. */
const NEAREST = 0.01;

/** What lies above the plane. The vertices that the cut makes are numbered from `kept` on. */
interface Upper {
  /** Each old vertex's new number, or −1. */
  numbers: Int32Array;
  kept: number;
  triangles: Int32Array;
  cuts: { place: Vector3; normal: Vector3 }[];
  /** Between cuts, with the inside of the solid on their left as seen from above. */
  rim: Edge[];
}

/** Consumes the mesh. `cell` is in the cloud's units. */
export function cutAtBase(
  outer: Workspace,
  mesh: HeapMesh,
  base: Base,
  cell: number,
  isClosed: boolean,
): Promise<HeapMesh> {
  return outer.scoped(async (work) => {
    const { frame } = work.consume(mesh);
    const plane = { point: scaled(minus(base.point, frame.origin), 1 / frame.scale), normal: base.normal };
    const [level, down] = [levelling(plane), scaled(base.normal, -1)];
    const { numbers, kept, triangles, cuts, rim } = cutMesh(mesh, level.slice(8, 12), (NEAREST * cell) / frame.scale);
    if (triangles.length === 0) throw new InputError("No surface is left above the table.");

    const places = cuts.flatMap(({ place }) => movedPoint(level, place).slice(0, 2));
    const filling = isClosed ? fillOutlines(places, rim) : [];
    const flat = [...new Set([...cuts.keys(), ...filling])];
    const flatNumbers = new Map(flat.map((point, at) => [point, kept + at]));

    const cut = allocateMesh(work, frame, kept + flat.length, (triangles.length + filling.length) / 3);
    for (const name of ["positions", "normals"] as const) {
      const [from, to] = [mesh[name].view, cut[name].view];
      for (let vertex = 0; vertex < numbers.length; vertex++) {
        for (let axis = 0; axis < 3 && numbers[vertex] >= 0; axis++)
          to[3 * numbers[vertex] + axis] = from[3 * vertex + axis];
      }
    }
    const back = invertPose(level);
    for (const [at, point] of flat.entries()) {
      cut.positions.view.set(movedPoint(back, [places[2 * point], places[2 * point + 1], 0]), 3 * (kept + at));
      const wall = cuts[point]?.normal;
      cut.normals.view.set(wall ? unit(plus(wall, down, isClosed ? 0.99 : 0)) : down, 3 * (kept + at));
    }
    cut.triangles.view.set(triangles);
    // The base is seen from below.
    cut.triangles.view.set(
      filling.toReversed().map((point) => flatNumbers.get(point) ?? 0),
      triangles.length,
    );

    const creases = work.zeroed(Bytes, cut.vertexCount);
    creases.view.fill(1, kept);
    await tidyMesh(work, cut, { creases, isThinned: false, cell: cell / frame.scale, slack: 0 });
    await untangleMesh(work, cut);
    return cut;
  });
}

function cutMesh(mesh: HeapMesh, [x, y, z, shift]: number[], nearest: number): Upper {
  const [positions, normals, corners] = [mesh.positions.view, mesh.normals.view, mesh.triangles.view];
  const [heights, numbers] = [new Float64Array(mesh.vertexCount), new Int32Array(mesh.vertexCount)];
  let kept = 0;
  for (let vertex = 0, at = 0; vertex < mesh.vertexCount; vertex++, at += 3) {
    const height = x * positions[at] + y * positions[at + 1] + z * positions[at + 2] + shift;
    heights[vertex] = Math.abs(height) < nearest ? -nearest : height;
    numbers[vertex] = heights[vertex] > 0 ? kept++ : -1;
  }

  const [cuts, rim, cutNumbers]: [Upper["cuts"], Edge[], Map<number, number>] = [[], [], new Map()];
  const cutEdge = (upper: number, lower: number): number => {
    const key = upper * mesh.vertexCount + lower;
    if (!cutNumbers.has(key)) {
      const share = heights[upper] / (heights[upper] - heights[lower]);
      const between = (triples: Float32Array): Vector3 =>
        [0, 1, 2].map((axis) => (1 - share) * triples[3 * upper + axis] + share * triples[3 * lower + axis]) as Vector3;
      cutNumbers.set(key, cuts.push({ place: between(positions), normal: unit(between(normals)) }) - 1);
    }
    return cutNumbers.get(key) ?? 0;
  };
  const triangles = new Int32Array(6 * mesh.triangleCount);
  let length = 0;
  const add = (first: number, second: number, third: number): void => {
    triangles[length++] = first;
    triangles[length++] = second;
    triangles[length++] = third;
  };
  for (let at = 0; at < 3 * mesh.triangleCount; at += 3) {
    const above =
      Number(numbers[corners[at]] >= 0) + Number(numbers[corners[at + 1]] >= 0) + Number(numbers[corners[at + 2]] >= 0);
    if (above === 3) add(numbers[corners[at]], numbers[corners[at + 1]], numbers[corners[at + 2]]);
    if (above % 3 === 0) continue;
    // Start at the corner that differs from the other two.
    const odd = [0, 1, 2].findIndex((turn) => numbers[corners[at + turn]] >= 0 === (above === 1));
    const [a, b, c] = [0, 1, 2].map((turn) => corners[at + ((odd + turn) % 3)]);
    const [from, to] = above === 1 ? [cutEdge(a, b), cutEdge(a, c)] : [cutEdge(c, a), cutEdge(b, a)];
    rim.push([from, to]);
    add(numbers[above === 1 ? a : c], kept + from, kept + to);
    if (above === 2) add(kept + to, numbers[b], numbers[c]);
  }
  return { numbers, kept, triangles: triangles.subarray(0, length), cuts, rim };
}
