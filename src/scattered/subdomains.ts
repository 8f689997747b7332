// Overlapping balls whose size follows the density of the sites, after Ohtake et al., "Multi-level partition of
// unity implicits" (2003): a box is halved until the ball around it holds few enough sites.
import { evenSample } from "../rbf/search.ts";
import { sharedArray } from "../shared-array.ts";
import type { Vector3 } from "../vector.ts";
import type { SiteIndex } from "./site-index.ts";
import { type Box, boxAround, centreOf, distanceTo, pointAt, type Sites, sidesOf } from "./sites.ts";

/**
 * The doubles in a node: a ball's x, y, z and radius, the node that follows its descendants, and its subdomain
 * or -1. A node comes before its descendants, and its ball holds all of theirs.
 */
export const NODE_STRIDE = 6;

export interface Subdomains {
  count: number;
  /** The balls cover at least this. */
  box: Box;
  nodes: Float64Array;
  /** x, y, z and radius for each subdomain. */
  balls: Float64Array;
  /** Subdomain i is fitted to the sites in `members` from `starts[i]` up to `starts[i + 1]`. */
  starts: Uint32Array;
  members: Uint32Array;
  /** The most members that any has. */
  largest: number;
}

/** A ball's radius over the half diagonal of its box. */
const OVERLAP = 1.25;
/** Below this share of the coordinates' size, halving a box no longer tells sites apart. */
const SMALLEST_RADIUS = 1e-14;

/** Collects nodes and members; the members may run to many millions. */
export class SubdomainList {
  readonly nodes: number[] = [];
  private readonly balls: number[] = [];
  private readonly starts = [0];
  private members = new Uint32Array(1024);
  private largest = 0;

  add(centre: Vector3, radius: number, members: ArrayLike<number>): void {
    const start = this.starts[this.starts.length - 1];
    if (start + members.length > this.members.length) {
      const grown = new Uint32Array(2 * (start + members.length));
      grown.set(this.members);
      this.members = grown;
    }
    this.members.set(members, start);
    this.nodes.push(...centre, radius, this.nodes.length / NODE_STRIDE + 1, this.starts.length - 1);
    this.balls.push(...centre, radius);
    this.starts.push(start + members.length);
    this.largest = Math.max(this.largest, members.length);
  }

  finish(box: Box): Subdomains {
    const count = this.starts.length - 1;
    const nodes = sharedArray(Float64Array, this.nodes.length);
    const balls = sharedArray(Float64Array, this.balls.length);
    const starts = sharedArray(Uint32Array, count + 1);
    const members = sharedArray(Uint32Array, this.starts[count]);
    nodes.set(this.nodes);
    balls.set(this.balls);
    starts.set(this.starts);
    members.set(this.members.subarray(0, members.length));
    return { count, box, nodes, balls, starts, members, largest: this.largest };
  }
}

/**
 * Covers the box around the sites with balls of at most `capacity` sites each. It yields the share that is done
 * now and then, so that a caller can attend to other things.
 */
export function* coverSites(sites: Sites, index: SiteIndex, capacity: number): Generator<number, Subdomains> {
  const list = new SubdomainList();
  const whole = boxAround(sites.points);
  const { nodes } = list;
  let covered = 0;

  /** Adds the nodes for a box, or only its own if it has to be halved; then the halves are returned. */
  function visit(box: Box): Box[] {
    const centre = centreOf(box);
    const sides = sidesOf(box);
    const radius = (OVERLAP * Math.hypot(...sides)) / 2 || 1;
    const inside = index.found.subarray(0, index.within(...centre, radius));
    if (inside.length <= capacity || radius < SMALLEST_RADIUS * Math.hypot(...centre)) {
      const isEnough = inside.length >= 0.3 * capacity && isSpread(sites, inside, radius);
      const isAll = inside.length === sites.count;
      list.add(centre, radius, isAll || isEnough ? inside : borrow(index, centre, radius, [...inside], capacity));
      covered += inside.length;
      return [];
    }
    nodes.push(...centre, 0, 0, -1);
    const axis = sides.indexOf(Math.max(...sides));
    const halved = (corner: Vector3): Vector3 => corner.with(axis, centre[axis]) as Vector3;
    return [
      { low: halved(box.low), high: box.high },
      { low: box.low, high: halved(box.high) },
    ];
  }

  const waiting = [whole];
  for (let box = waiting.pop(), visits = 1; box; box = waiting.pop(), visits++) {
    waiting.push(...visit(box));
    // Each site lies in about three balls.
    if (visits % 256 === 0) yield Math.min(covered / (3 * sites.count), 1);
  }
  encloseChildren(nodes);
  return list.finish(whole);
}

export function laySubdomains(sites: Sites, index: SiteIndex, capacity: number): Subdomains {
  const steps = coverSites(sites, index, capacity);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Gives each inner node its radius and its successor. Going backwards, its two children are always done. */
function encloseChildren(nodes: number[]): void {
  for (let at = nodes.length - NODE_STRIDE; at >= 0; at -= NODE_STRIDE) {
    if (nodes[at + 5] >= 0) continue;
    const first = at + NODE_STRIDE;
    const second = nodes[first + 4] * NODE_STRIDE;
    const reach = (child: number): number =>
      nodes[child + 3] + Math.hypot(...[0, 1, 2].map((axis) => nodes[child + axis] - nodes[at + axis]));
    nodes[at + 3] = Math.max(reach(first), reach(second));
    nodes[at + 4] = nodes[second + 4];
  }
}

const moments = new Float64Array(9);

/** Whether the sites fill out their ball, unlike those along one scan line or in one clump. */
function isSpread({ points, dimension }: Sites, members: Uint32Array, radius: number): boolean {
  const [originX, originY, originZ] = pointAt(points, members[0]);
  moments.fill(0);
  for (const site of members) {
    const x = (points[3 * site] - originX) / radius;
    const y = (points[3 * site + 1] - originY) / radius;
    const z = (points[3 * site + 2] - originZ) / radius;
    moments[0] += x;
    moments[1] += y;
    moments[2] += z;
    moments[3] += x * x;
    moments[4] += y * y;
    moments[5] += z * z;
    moments[6] += x * y;
    moments[7] += x * z;
    moments[8] += y * z;
  }
  const covariance = (product: number, a: number, b: number): number =>
    (moments[product] - (moments[a] * moments[b]) / members.length) / members.length;
  const xx = covariance(3, 0, 0);
  const yy = dimension > 1 ? covariance(4, 1, 1) : 1;
  const zz = dimension > 2 ? covariance(5, 2, 2) : 1;
  const [xy, xz, yz] = [covariance(6, 0, 1), covariance(7, 0, 2), covariance(8, 1, 2)];
  const determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
  // An evenly filled ball has a variance of 1 / (dimension + 2) along each axis.
  return determinant > (0.55 / (dimension + 2)) ** dimension;
}

/** How far apart borrowed sites stay, as a share of their distance from the ball's centre. */
const BORROWED_SEPARATION = 0.25;
const FARTHEST_BORROWED = 6;
const MOST_CANDIDATES = 512;

/**
 * Adds sites from outside a ball that is short of them, nearest first but kept apart, so that a ball in a gap
 * sees the gap's whole rim and not just the nearest clump of it.
 */
function borrow(index: SiteIndex, centre: Vector3, radius: number, members: number[], capacity: number): number[] {
  const { points } = index;
  const wanted = Math.max(0.6 * capacity, members.length + 0.25 * capacity);
  for (let inner = radius; members.length < wanted && inner < FARTHEST_BORROWED * radius; inner *= 1.4) {
    const near = index.found.subarray(0, index.within(...centre, 1.4 * inner));
    const ring = near.filter((site) => distanceTo(points, site, centre[0], centre[1], centre[2]) > inner);
    const candidates = evenSample(ring.length, MOST_CANDIDATES)
      .map((at) => ({ site: ring[at], distance: distanceTo(points, ring[at], ...centre) }))
      .sort((a, b) => a.distance - b.distance);
    for (const { site, distance } of candidates) {
      if (members.length >= wanted) break;
      const [x, y, z] = pointAt(points, site);
      const separation = BORROWED_SEPARATION * distance;
      if (members.every((member) => distanceTo(points, member, x, y, z) > separation)) members.push(site);
    }
  }
  return members;
}
