// Chooses the shape parameter and the ridge by leave-one-out cross-validation on a sample of subdomains.

import type { Basis } from "../rbf/expansion.ts";
import type { SolverType } from "../rbf/interpolator.ts";
import { hasShape } from "../rbf/kernels.ts";
import { minimise, threshold } from "../rbf/search.ts";
import { spreadIndices } from "../sampling.ts";
import type { Sites } from "./sites.ts";
import { type Recipe, SubdomainFitter } from "./subdomain-fitter.ts";
import type { Subdomains } from "./subdomains.ts";

export interface Wishes extends Pick<Recipe, "basis" | "shapeUnit" | "tolerance"> {
  shape: "auto" | number;
  /** The standard deviation of the noise to smooth away. */
  smoothing: "auto" | number;
  /** The least shape that may be chosen, per unit of length. */
  flattest?: number;
  /** Whether the recipe is for one large system, of which the sample is a very small part. */
  isForWhole?: boolean;
}

const LEAST_RIDGE = 1e-11;
const MOST_RIDGE = 1e3;
/** The sample is as large as this many multiplications allow for each candidate. */
const SAMPLE_WORK = 3e7;
const MOST_SAMPLED = 400;
/** Makes any candidate that needs no regularising win over one that does. */
const REGULARISED_PENALTY = 1e6;
/** A sample's noise agrees with a given figure if it is within this many standard errors of it. */
const AGREEING = 3;

/** The most sites in a subdomain, by dimension. */
export function capacityFor({ dimension, hermite }: Basis): number {
  return (hermite ? [10, 24, 40] : [16, 48, 96])[dimension - 1];
}

/** Tries recipes on an even sample of the subdomains. */
export class Tuner {
  private readonly fitter: SubdomainFitter;
  private readonly sample: number[];
  private readonly typicalRadius: number;
  /** Sites farther out than this, in radii, have too little weight in the blend to count. */
  private readonly inner: number;

  constructor(
    sites: Sites,
    private readonly subdomains: Subdomains,
    basis: Basis,
    solver?: SolverType,
  ) {
    this.fitter = new SubdomainFitter(sites, subdomains, basis, solver);
    const rows = subdomains.largest * this.fitter.interpolator.expansion.width;
    const limit = Math.min(Math.max(Math.round(SAMPLE_WORK / rows ** 3), 3), MOST_SAMPLED);
    this.sample = [...spreadIndices(subdomains.count, limit)];
    const radii = this.sample.map((subdomain) => subdomains.balls[4 * subdomain + 3]).sort((a, b) => a - b);
    this.typicalRadius = radii[radii.length >> 1];
    this.inner = subdomains.count > 1 ? 0.65 : 1;
  }

  recipeFor({ basis, shape, shapeUnit, smoothing, tolerance, flattest = 0, isForWhole }: Wishes): Recipe {
    const { typicalRadius } = this;
    const unit = shapeUnit === "length" ? 1 / typicalRadius : 1;
    const start = !hasShape(basis.kernel) ? null : shape === "auto" ? unit : shape;
    const recipe: Recipe = { basis, shape: start, shapeUnit, ridge: 0, typicalRadius, tolerance };
    const chooseRidge = (): void => {
      if (smoothing === 0) return;
      if (smoothing === "auto") recipe.ridge = this.bestRidge(recipe);
      else recipe.ridge = isForWhole ? this.bestRidgeFor(recipe, smoothing) : this.ridgeFor(recipe, smoothing);
    };
    chooseRidge();
    if (start === null || shape !== "auto") return recipe;
    // From almost flat across a subdomain to about as narrow as the spacing. Each of the two moves the other's best.
    const narrowest = 2 * this.subdomains.largest ** (1 / basis.dimension);
    const least = Math.max(unit / 32, flattest * unit * typicalRadius);
    for (let round = 0; round < (smoothing === 0 ? 1 : 2); round++) {
      recipe.shape = minimise(least, Math.max(unit * narrowest, 2 * least), 2, (candidate) =>
        this.cost({ ...recipe, shape: candidate }),
      );
      chooseRidge();
    }
    return recipe;
  }

  /** The noise that a recipe takes the data to have: the residuals' squares over their freedom (Wahba 1990). */
  smoothingOf(recipe: Recipe): number {
    if (recipe.ridge === 0) return 0;
    const { interpolator } = this.fitter;
    let squares = 0;
    let freedom = 0;
    this.visit(recipe, (member) => {
      squares += interpolator.residual(member) ** 2;
      freedom += interpolator.freedom(member);
    });
    return freedom > 0 ? Math.sqrt(squares / freedom) : 0;
  }

  /** The share of the noise that a recipe leaves in the residuals: 0 interpolates, and near 1 fits only the trend. */
  freedomOf(recipe: Recipe): number {
    let freedom = 0;
    let count = 0;
    this.visit(recipe, (member) => {
      freedom += this.fitter.interpolator.freedom(member);
      count++;
    });
    return freedom / count;
  }

  /** The ridge that predicts left-out sites best; 0 unless some other is clearly better. */
  bestRidge(recipe: Recipe): number {
    const cost = (ridge: number): number => this.cost({ ...recipe, ridge });
    const best = minimise(LEAST_RIDGE, MOST_RIDGE, 10, cost);
    return cost(best) < 0.99 * cost(0) ? best : 0;
  }

  private ridgeFor(recipe: Recipe, smoothing: number): number {
    return threshold(LEAST_RIDGE, MOST_RIDGE, (ridge) => this.smoothingOf({ ...recipe, ridge }) >= smoothing);
  }

  /**
   * Ridges that are powers of ten apart can leave nearly the same residuals, so chance in a small sample would choose
   * among them. Of those that agree with the given noise, this is the one that predicts best.
   */
  private bestRidgeFor(recipe: Recipe, smoothing: number): number {
    const ridge = minimise(LEAST_RIDGE, MOST_RIDGE, 100, (candidate) => this.cost({ ...recipe, ridge: candidate }));
    let count = 0;
    this.visit({ ...recipe, ridge }, () => count++);
    const found = this.smoothingOf({ ...recipe, ridge });
    const agrees = Math.abs(found / smoothing - 1) < AGREEING / Math.sqrt(2 * count);
    return agrees ? ridge : this.ridgeFor(recipe, smoothing);
  }

  /** The mean square of the leave-one-out errors. */
  private cost(recipe: Recipe): number {
    const { interpolator } = this.fitter;
    let squares = 0;
    let count = 0;
    let regularised = 0;
    this.visit(recipe, (member) => {
      const error = interpolator.leaveOneOut(member);
      if (Number.isNaN(error)) return;
      squares += error * error;
      count++;
      if (interpolator.regularised) regularised++;
    });
    return (squares / count) * (regularised > 0.05 * count ? REGULARISED_PENALTY : 1);
  }

  private visit(recipe: Recipe, onMember: (member: number) => void): void {
    for (const subdomain of this.sample) {
      const { length } = this.fitter.solve(subdomain, recipe);
      for (let member = 0; member < length; member++) if (this.fitter.distance(member) <= this.inner) onMember(member);
    }
  }
}

/** The standard deviation of the noise in the values, as a cubic smoothing spline sees it. */
export function estimateNoise(sites: Sites, subdomains: Subdomains): number {
  const basis: Basis = { kernel: "cubic", degree: 1, hermite: false, dimension: sites.dimension };
  const tuner = new Tuner(sites, subdomains, basis);
  return tuner.smoothingOf(
    tuner.recipeFor({ basis, shape: "auto", shapeUnit: "length", smoothing: "auto", tolerance: 0 }),
  );
}
