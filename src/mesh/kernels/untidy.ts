// Finds where tidying has work to do, and how much.

import { Bytes, Floats, Integers, Optional } from "../../compute/kernels/memory";
import {
  dotLanes,
  greaterLanes,
  minus,
  plus,
  splat,
  squaredDistance,
  times,
  xsOf,
  ysOf,
  zsOf,
} from "../../compute/kernels/vector";
import { Mesh, vertexOf } from "./mesh";
import { loadSides, sides } from "./quartet";

@unmanaged
export class Untidiness {
  mesh: Mesh;
  /** Not 0 for each vertex on a crease. */
  creases: Optional<Bytes>;
  /** Set to 1 for each vertex that is to be looked at. */
  turns: Bytes;
  /** Set to 1 for a vertex of each triangle that is crumpled: far from its corners' normals, or they from each other. */
  crumpled: Bytes;
  /** A triangle is flat if its corners' normals differ by less than this. */
  bend: f32;
  /** How many triangles are slivers, and how many lie in flat runs. */
  slivers: i32;
  flats: i32;
}

/** The squared sines of the least angle of a poor triangle and of a sliver: 15 and 10 degrees. */
const POOR: f32 = 0.067;
const SLIVER: f32 = 0.03;
/** Scattered flat triangles cannot merge into much larger ones, so they count only where most of a run is flat. */
const RUN = 32;
const FLAT_IN_A_RUN = 24;

function squaresOf(side: i32): v128 {
  const own = sides.from(3 * side);
  return dotLanes(own[0], own[1], own[2], own[0], own[1], own[2]);
}

/** The squared sines of the loaded triangles' least angles. */
function shapesOf(): v128 {
  const first = squaresOf(0);
  const second = squaresOf(1);
  const between = dotLanes(sides[0], sides[1], sides[2], sides[3], sides[4], sides[5]);
  const third = minus(plus(first, second), plus(between, between));
  const both = times(first, second);
  const longest = greaterLanes(both, times(third, greaterLanes(first, second)));
  return f32x4.div(minus(both, times(between, between)), plus(longest, splat(1e-37)));
}

/** The squared cosine between a sound triangle's normal and its first corner's, and the squared step between its corners'. */
const LEAST_FACING: f32 = 0.7;
const CRUMPLED_TURN: f32 = 0.4;

/** A bit for each of the loaded triangles that does not face as its first corner does. */
function findAstray(normals: Floats, corners: Integers, count: i32): i32 {
  const a = normals.lanes(3 * corners[0]);
  const b = normals.lanes(3 * corners[3 * min(1, count - 1)]);
  const c = normals.lanes(3 * corners[3 * min(2, count - 1)]);
  const d = normals.lanes(3 * corners[3 * min(3, count - 1)]);
  const x = minus(times(sides[1], sides[5]), times(sides[2], sides[4]));
  const y = minus(times(sides[2], sides[3]), times(sides[0], sides[5]));
  const z = minus(times(sides[0], sides[4]), times(sides[1], sides[3]));
  const facing = dotLanes(x, y, z, xsOf(a, b, c, d), ysOf(a, b, c, d), zsOf(a, b, c, d));
  return i32x4.bitmask(
    f32x4.le(times(facing, f32x4.abs(facing)), times(dotLanes(x, y, z, x, y, z), splat(LEAST_FACING))),
  );
}

function markShortestEdge(mesh: Mesh, corners: Integers, turns: Bytes): void {
  const toB = squaredDistance(vertexOf(mesh, corners[0]), vertexOf(mesh, corners[1]));
  const toC = squaredDistance(vertexOf(mesh, corners[0]), vertexOf(mesh, corners[2]));
  const across = squaredDistance(vertexOf(mesh, corners[1]), vertexOf(mesh, corners[2]));
  turns[corners[i32(across <= min(toB, toC))]] = 1;
  turns[corners[2 - i32(toB < min(across, toC))]] = 1;
}

/** Marks the shortest edges of poor triangles, the triangles on creases, and flat runs. */
export function markUntidy(start: i32, end: i32, untidiness: Untidiness): void {
  const mesh = untidiness.mesh;
  const positions = mesh.positions;
  const normals = mesh.normals;
  const turns = untidiness.turns;
  const creases = untidiness.creases;
  const bend = untidiness.bend;
  let slivers = 0;
  let flats = 0;
  for (let first = start; first < end; first += RUN) {
    const size = min(RUN, end - first);
    const corners = mesh.triangles.from(3 * first);
    let poor = 0;
    let bent = 0;
    let crumpled = 0;
    for (let index = 0; index < size; index += 4) {
      inline.always(loadSides(positions, corners.from(3 * index), size - index));
      const shapes = inline.always(shapesOf());
      poor |= i32x4.bitmask(f32x4.lt(shapes, splat(POOR))) << index;
      slivers += popcnt(i32x4.bitmask(f32x4.lt(shapes, splat(SLIVER))));
      const astray = inline.always(findAstray(normals, corners.from(3 * index), size - index));
      inline.always(loadSides(normals, corners.from(3 * index), size - index));
      const turn = greaterLanes(squaresOf(0), squaresOf(1));
      bent |= i32x4.bitmask(f32x4.ge(turn, splat(bend * bend))) << index;
      crumpled |= (astray | i32x4.bitmask(f32x4.gt(turn, splat(CRUMPLED_TURN)))) << index;
    }
    for (crumpled &= -1 >>> (RUN - size); crumpled !== 0; crumpled &= crumpled - 1)
      untidiness.crumpled[corners[3 * ctz(crumpled)]] = 1;
    for (poor &= -1 >>> (RUN - size); poor !== 0; poor &= poor - 1)
      markShortestEdge(mesh, corners.from(3 * ctz(poor)), turns);
    if (popcnt(bent) <= RUN - FLAT_IN_A_RUN) {
      flats += size;
      for (let index = 0; index < size; index++) if (!((bent >> index) & 1)) turns[corners[3 * index]] = 1;
    }
    for (let index = 0; creases.exists && index < size; index++) {
      const own = corners.from(3 * index);
      if (creases[own[0]] | creases[own[1]] | creases[own[2]]) turns[own[0]] = turns[own[1]] = turns[own[2]] = 1;
    }
  }
  atomic.add<i32>(changetype<usize>(untidiness) + offsetof<Untidiness>("slivers"), slivers);
  atomic.add<i32>(changetype<usize>(untidiness) + offsetof<Untidiness>("flats"), flats);
}
