import type { Basis } from "../rbf/expansion.ts";
import { chooseCentres, interpolatorCandidates } from "../rbf/greedy.ts";
import { Interpolator, type SolverType } from "../rbf/interpolator.ts";
import type { Vector3 } from "../vector.ts";
import type { Sites } from "./sites.ts";
import type { Subdomains } from "./subdomains.ts";

/** How every subdomain is fitted. */
export interface Recipe {
  basis: Basis;
  /** Null for a kernel without a shape parameter. */
  shape: number | null;
  /** Whether the shape is per unit of length or per subdomain radius. */
  shapeUnit: "length" | "radius";
  /** The ridge in a subdomain whose radius is `typicalRadius`. */
  ridge: number;
  typicalRadius: number;
  /** Centres are added until the fit is this close to every value; 0 uses them all. */
  tolerance: number;
}

/** An error in a gradient counts as much as one in a value when it acts over about a third of a radius. */
const GRADIENT_RIDGE = 10;

/** Fits one subdomain after another, each in the coordinates that make it the unit ball. */
export class SubdomainFitter {
  readonly interpolator: Interpolator;

  constructor(
    private readonly sites: Sites,
    private readonly subdomains: Subdomains,
    basis: Basis,
    solver?: SolverType,
  ) {
    this.interpolator = new Interpolator(basis, subdomains.largest, solver);
  }

  /** Fits all of a subdomain's members, and returns them in the interpolator's order. */
  solve(subdomain: number, recipe: Recipe): Uint32Array {
    const { members, shape } = this.load(subdomain, recipe);
    this.interpolator.fit(members.length, shape);
    return members;
  }

  /** Fits a subdomain within the recipe's tolerance and writes its expansion. */
  write(subdomain: number, recipe: Recipe, store: Float64Array, offset: number): void {
    const { members, shape } = this.load(subdomain, recipe);
    const candidates = interpolatorCandidates(this.interpolator, shape, store, offset, "value");
    chooseCentres(candidates, 1, members.length, recipe.tolerance);
  }

  /** How far a site of the last subdomain is from its centre, in radii. */
  distance(member: number): number {
    const { points } = this.interpolator;
    return Math.sqrt(points[3 * member] ** 2 + points[3 * member + 1] ** 2 + points[3 * member + 2] ** 2);
  }

  /** The power function of the last fit, which was of this subdomain, in the data's units. */
  power(subdomain: number, place: Vector3): number {
    const [x, y, z, radius] = this.subdomains.balls.subarray(4 * subdomain, 4 * subdomain + 4);
    const { interpolator } = this;
    const local = interpolator.power((place[0] - x) / radius, (place[1] - y) / radius, (place[2] - z) / radius);
    return local * radius ** ((interpolator.expansion.kernel.order ?? 0) / 2);
  }

  private load(subdomain: number, recipe: Recipe): { members: Uint32Array; shape: number } {
    const { sites, interpolator } = this;
    const { balls, starts } = this.subdomains;
    const { points, data, ridges } = interpolator;
    const { width, kernel } = interpolator.expansion;
    const members = this.subdomains.members.subarray(starts[subdomain], starts[subdomain + 1]);
    const radius = balls[4 * subdomain + 3];
    const shape = recipe.shape === null ? 1 : recipe.shape * (recipe.shapeUnit === "length" ? radius : 1);
    // A polyharmonic kernel shrinks with the ball, so one ridge in the data's units has to shrink with it.
    const ridge = recipe.ridge * (recipe.typicalRadius / radius) ** (kernel.order ?? 0);
    for (let member = 0; member < members.length; member++) {
      const site = members[member];
      const row = member * width;
      for (let axis = 0; axis < 3; axis++) {
        points[3 * member + axis] = (sites.points[3 * site + axis] - balls[4 * subdomain + axis]) / radius;
      }
      data[row] = sites.values[site];
      ridges[row] = ridge;
      for (let axis = 1; axis < width; axis++) {
        data[row + axis] = (sites.gradients?.[3 * site + axis - 1] ?? 0) * radius;
        ridges[row + axis] = (GRADIENT_RIDGE * ridge) / (shape * shape);
      }
    }
    return { members, shape };
  }
}
