// Turns and scales a finished mesh.

import { boundsOf } from "../cloud/bounds.ts";
import { InputError, OptionError } from "../errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Options } from "../options.ts";
import type { Place } from "../places.ts";
import type { Base, Report } from "../report.ts";
import type { Vector3 } from "../vector.ts";
import { levelled } from "./level.ts";

/** A rotation, row by row. */
type Turn = [Vector3, Vector3, Vector3];

/** What a mesh's single precision can span. */
const [SMALLEST, LARGEST] = [1e-30, 1e30];

type Placing = Pick<Options, "up" | "scale">;

/** Turns `up` to z and scales about the origin. With neither to do, it returns the mesh itself. */
export function placeMesh(mesh: Mesh, { up, scale }: Placing, base?: Base): Mesh {
  if (up === "auto") return scaled(mesh, scale);
  const plane = groundOf(up, base);
  return scaled(up === "base" ? stood(mesh, plane) : turned(mesh, plane.normal), scale);
}

/** The report with the area, the volume and the doubtful places of the placed mesh. The rest is about the cloud. */
export function placeReport(report: Report, { up, scale }: Placing): Report {
  const { point, normal } = groundOf(up === "auto" ? "z" : up, report.base);
  const placed = ([x, y, z, radius]: Place): Place => {
    const centre = rotate(turnToZ(normal), [x - point[0], y - point[1], z - point[2]] as Vector3, 3);
    return [...centre, radius].map((length) => length * scale) as Place;
  };
  return {
    ...report,
    area: report.area * scale ** 2,
    volume: report.volume === null ? null : report.volume * scale ** 3,
    doubts: report.doubts.map((doubt) => ({ ...doubt, places: doubt.places.map(placed) })),
  };
}

/** The plane that is to become z = 0. */
function groundOf(up: Exclude<Options["up"], "auto">, base: Base | undefined): Base {
  if (up !== "base") {
    const normal = [..."xyz"].map((axis) => (up === axis ? 1 : up === `-${axis}` ? -1 : 0));
    return { point: [0, 0, 0], normal: normal as Vector3 };
  }
  if (base) return base;
  throw new InputError("No table or floor was found, so there is no base to stand on. Give --up an axis.");
}

/** Moves a mesh so that it rests on z = 0, centred over the origin. */
export function restMesh(mesh: Mesh): Mesh {
  const { min, max } = boundsOf(mesh.positions);
  return { ...mesh, origin: [-(min[0] + max[0]) / 2, -(min[1] + max[1]) / 2, -min[2]] };
}

function stood(mesh: Mesh, { point, normal }: Base): Mesh {
  const origin = mesh.origin.map((value, axis) => value - point[axis]) as Vector3;
  const standing = turned({ ...mesh, origin }, normal);
  return { ...standing, positions: levelled(standing), origin: [standing.origin[0], standing.origin[1], 0] };
}

function turned(mesh: Mesh, up: Vector3): Mesh {
  if (up[2] === 1) return { ...mesh, upright: true };
  const turn = turnToZ(up);
  const { texture } = mesh;
  const rotated = (vectors: Float32Array, stride = 3): Float32Array => rotate(turn, vectors.slice(), stride);
  return {
    ...mesh,
    origin: rotate(turn, [...mesh.origin] as Vector3, 3),
    positions: rotated(mesh.positions),
    normals: rotated(mesh.normals),
    upright: true,
    ...(texture && {
      texture: { ...texture, normals: rotated(texture.normals), tangents: rotated(texture.tangents, 4) },
    }),
  };
}

/** The shortest turn that takes a unit vector to z. One that points down is first turned over about x. */
function turnToZ([x, y, z]: Vector3): Turn {
  if (z < 0) return turnToZ([x, -y, -z]).map(([first, second, third]) => [first, -second, -third]) as Turn;
  const bend = 1 / (1 + z);
  return [
    [1 - x * x * bend, -x * y * bend, -x],
    [-x * y * bend, 1 - y * y * bend, -y],
    [x, y, z],
  ];
}

function rotate<Vectors extends Float32Array | Vector3>(turn: Turn, vectors: Vectors, stride: number): Vectors {
  const [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = turn;
  for (let at = 0; at < vectors.length; at += stride) {
    const x = vectors[at];
    const y = vectors[at + 1];
    const z = vectors[at + 2];
    vectors[at] = xx * x + xy * y + xz * z;
    vectors[at + 1] = yx * x + yy * y + yz * z;
    vectors[at + 2] = zx * x + zy * y + zz * z;
  }
  return vectors;
}

function scaled(mesh: Mesh, scale: number): Mesh {
  if (scale === 1) return mesh;
  const { min, max } = boundsOf(mesh.positions);
  const size = scale * Math.max(...max.map((top, axis) => top - min[axis]));
  if (size < SMALLEST || size > LARGEST) {
    throw new OptionError(
      `--scale ${scale} makes the mesh ${size.toPrecision(1)} across, and it can only be from 1e-30 to 1e30.`,
    );
  }
  const origin = mesh.origin.map((value) => value * scale) as Vector3;
  const positions = mesh.positions.slice();
  for (let at = 0; at < positions.length; at++) positions[at] *= scale;
  return { ...mesh, origin, positions };
}
