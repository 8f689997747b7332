// Overlapping balls whose size follows the density of the sites, after Ohtake et al., "Multi-level partition of
// unity implicits" (2003): a box is halved until the ball around it holds few enough sites.
import { type Bounds, boundsOf } from "../cloud/bounds.ts";
import { sharedArray } from "../shared-array.ts";
import type { Vector3 } from "../vector.ts";
import { borrow, isSpread } from "./borrowing.ts";
import type { SiteIndex } from "./site-index.ts";
import { centreOf, type Sites, sidesOf } from "./sites.ts";

/**
 * The doubles in a node: a ball's x, y, z and radius, the node that follows its descendants, and its subdomain
 * or -1. A node comes before its descendants, and its ball holds all of theirs.
 */
export const NODE_STRIDE = 6;

export interface Subdomains {
  count: number;
  /** The balls cover at least this. */
  box: Bounds;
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
const DEFAULT_OVERLAP = 1.25;
/** For smoothed fits, which differ from each other, so that a narrow blend would show as seams in their shading. */
export const WIDE_OVERLAP = 1.55;
/** A ball that is short of sites grows by up to this, which blends it more gently with its neighbours. */
const GROWTHS = [1.7, 1.4, 1.2];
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

  finish(box: Bounds): Subdomains {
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
export function* coverSites(
  sites: Sites,
  index: SiteIndex,
  capacity: number,
  overlap = DEFAULT_OVERLAP,
): Generator<number, Subdomains> {
  const list = new SubdomainList();
  const whole = boundsOf(sites.points);
  const { nodes } = list;
  let covered = 0;
  let probe = Number.POSITIVE_INFINITY;

  /** Adds the nodes for a box, or only its own if it has to be halved; then the halves are returned. */
  function visit(box: Bounds): Bounds[] {
    const centre = centreOf(box);
    const sides = sidesOf(box);
    const radius = (overlap * Math.hypot(...sides)) / 2 || 1;
    // A large ball is known to be too full from its middle alone.
    const isFull = radius > 1.2 * probe && index.within(...centre, probe) > capacity;
    const inside = index.found.subarray(0, isFull ? 0 : index.within(...centre, radius));
    if (!isFull && (inside.length <= capacity || radius < SMALLEST_RADIUS * Math.hypot(...centre))) {
      probe = Math.max(1.6 * radius, 2 * SMALLEST_RADIUS * Math.hypot(...centre));
      const isEnough = inside.length >= 0.3 * capacity && isSpread(sites, inside, radius);
      covered += inside.length;
      if (isEnough || inside.length === sites.count) list.add(centre, radius, inside);
      else {
        const grown = radius * (GROWTHS.find((growth) => index.within(...centre, growth * radius) <= capacity) ?? 1);
        list.add(centre, grown, borrow(sites, index, centre, grown, 0.5 * capacity));
      }
      return [];
    }
    nodes.push(...centre, 0, 0, -1);
    const axis = sides.indexOf(Math.max(...sides));
    const halved = (corner: Vector3): Vector3 => corner.with(axis, centre[axis]) as Vector3;
    return [
      { min: halved(box.min), max: box.max },
      { min: box.min, max: halved(box.max) },
    ];
  }

  const waiting = [whole];
  for (let box = waiting.pop(), visits = 1; box; box = waiting.pop(), visits++) {
    waiting.push(...visit(box));
    // A site lies in about twice as many balls as the square of the overlap.
    if (visits % 256 === 0) yield Math.min(covered / (2 * overlap ** 2 * sites.count), 1);
  }
  encloseChildren(nodes);
  return list.finish(whole);
}

export function laySubdomains(sites: Sites, index: SiteIndex, capacity: number, overlap?: number): Subdomains {
  const steps = coverSites(sites, index, capacity, overlap);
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
