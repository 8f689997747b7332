// Partition of unity: local RBF fits, blended with Shepard weights from Wendland's C² function.
import type { Bounds } from "../cloud/bounds.ts";
import { type Basis, Expansion } from "../rbf/expansion.ts";
import type { SolverType } from "../rbf/interpolator.ts";
import { KERNELS } from "../rbf/kernels.ts";
import { sharedArray } from "../shared-array.ts";
import type { Field, Sites } from "./sites.ts";
import { type Recipe, SubdomainFitter } from "./subdomain-fitter.ts";
import { NODE_STRIDE, type Subdomains } from "./subdomains.ts";

const BLEND = KERNELS["wendland-c2"];

/** A fitted partition as plain data. */
export interface Partition {
  basis: Basis;
  box: Bounds;
  nodes: Float64Array;
  /** Where each subdomain's expansion begins in `store`. */
  offsets: Uint32Array;
  store: Float64Array;
}

/** Fits in progress. Any range of subdomains can be fitted by any thread. */
export interface PartitionJob {
  sites: Sites;
  subdomains: Subdomains;
  recipe: Recipe;
  offsets: Uint32Array;
  store: Float64Array;
  /** A flag for each subdomain. */
  regularised: Uint8Array;
}

export interface PartitionFit {
  partition: Partition;
  centres: number;
  /** How many subdomains had to be regularised. */
  regularised: number;
}

export function startPartition(sites: Sites, subdomains: Subdomains, recipe: Recipe): PartitionJob {
  const { count, starts } = subdomains;
  const expansion = new Expansion(recipe.basis);
  const offsets = sharedArray(Uint32Array, count);
  let length = 0;
  for (let subdomain = 0; subdomain < count; subdomain++) {
    offsets[subdomain] = length;
    length += expansion.length(starts[subdomain + 1] - starts[subdomain]);
  }
  const store = sharedArray(Float64Array, length);
  return { sites, subdomains, recipe, offsets, store, regularised: sharedArray(Uint8Array, count) };
}

export function fitSubdomains(job: PartitionJob, start: number, end: number, solver?: SolverType): void {
  const fitter = new SubdomainFitter(job.sites, job.subdomains, job.recipe.basis, solver);
  for (let subdomain = start; subdomain < end; subdomain++) {
    fitter.write(subdomain, job.recipe, job.store, job.offsets[subdomain]);
    job.regularised[subdomain] = fitter.interpolator.regularised ? 1 : 0;
  }
}

export function finishPartition({ subdomains, recipe, offsets, store, regularised }: PartitionJob): PartitionFit {
  const { basis } = recipe;
  const expansion = new Expansion(basis);
  const centres = offsets.reduce((sum, offset) => sum + store[offset], 0);
  const partition = { basis, box: subdomains.box, nodes: subdomains.nodes, offsets, store };
  if (recipe.tolerance > 0) {
    // Close up the room that was kept for the centres which were not needed.
    const used = offsets.reduce((sum, offset) => sum + expansion.length(store[offset]), 0);
    partition.store = sharedArray(Float64Array, used);
    for (let subdomain = 0, at = 0; subdomain < offsets.length; subdomain++) {
      const offset = offsets[subdomain];
      partition.store.set(store.subarray(offset, offset + expansion.length(store[offset])), at);
      offsets[subdomain] = at;
      at += expansion.length(store[offset]);
    }
  }
  return { partition, centres, regularised: regularised.reduce((sum, flag) => sum + flag, 0) };
}

export function fitPartition(sites: Sites, subdomains: Subdomains, recipe: Recipe, solver?: SolverType): PartitionFit {
  const job = startPartition(sites, subdomains, recipe);
  fitSubdomains(job, 0, subdomains.count, solver);
  return finishPartition(job);
}

/** Each site's value less what the blend would be there if every subdomain went without the site. */
export function partitionErrors(
  sites: Sites,
  subdomains: Subdomains,
  recipe: Recipe,
  solver?: SolverType,
): Float64Array {
  const fitter = new SubdomainFitter(sites, subdomains, recipe.basis, solver);
  const errors = new Float64Array(sites.count);
  const weights = new Float64Array(sites.count);
  for (let subdomain = 0; subdomain < subdomains.count; subdomain++) {
    fitter.solve(subdomain, recipe).forEach((site, member) => {
      const weight = BLEND.value(fitter.distance(member));
      const error = weight > 0 ? fitter.interpolator.leaveOneOut(member) : Number.NaN;
      if (Number.isNaN(error)) return;
      errors[site] += weight * error;
      weights[site] += weight;
    });
  }
  return errors.map((error, site) => error / weights[site]);
}

/** Outside its box a partition keeps the weights of the nearest place in the box, so it is defined everywhere. */
export function partitionField({ basis, box: { min, max }, nodes, offsets, store }: Partition): Field {
  const expansion = new Expansion(basis);
  const local = new Float64Array(3);
  return {
    evaluate(x, y, z, gradient) {
      const boxX = Math.min(Math.max(x, min[0]), max[0]);
      const boxY = Math.min(Math.max(y, min[1]), max[1]);
      const boxZ = Math.min(Math.max(z, min[2]), max[2]);
      // Values are summed relative to the first, so that a large constant cannot drown the gradient.
      let first = 0;
      let total = 0;
      let sum = 0;
      let totalX = 0;
      let totalY = 0;
      let totalZ = 0;
      let sumX = 0;
      let sumY = 0;
      let sumZ = 0;
      for (let at = 0; at < nodes.length; ) {
        const radius = nodes[at + 3];
        const dx = boxX - nodes[at];
        const dy = boxY - nodes[at + 1];
        const dz = boxZ - nodes[at + 2];
        const squared = dx * dx + dy * dy + dz * dz;
        if (squared >= radius * radius) {
          at = (nodes[at + 4] | 0) * NODE_STRIDE;
          continue;
        }
        if (nodes[at + 5] >= 0) {
          const t = Math.sqrt(squared) / radius;
          const weight = BLEND.value(t);
          const slope = BLEND.slope(t) / (radius * radius);
          const localX = (x - nodes[at]) / radius;
          const localY = (y - nodes[at + 1]) / radius;
          const localZ = (z - nodes[at + 2]) / radius;
          const value = expansion.evaluate(store, offsets[nodes[at + 5] | 0], localX, localY, localZ, local);
          if (total === 0) first = value;
          const weightX = x === boxX ? slope * dx : 0;
          const weightY = y === boxY ? slope * dy : 0;
          const weightZ = z === boxZ ? slope * dz : 0;
          total += weight;
          totalX += weightX;
          totalY += weightY;
          totalZ += weightZ;
          sum += weight * (value - first);
          sumX += (weight * local[0]) / radius + weightX * (value - first);
          sumY += (weight * local[1]) / radius + weightY * (value - first);
          sumZ += (weight * local[2]) / radius + weightZ * (value - first);
        }
        at += NODE_STRIDE;
      }
      const scale = total > 0 ? 1 / total : 0;
      gradient[0] = scale * (sumX - scale * sum * totalX);
      gradient[1] = scale * (sumY - scale * sum * totalY);
      gradient[2] = scale * (sumZ - scale * sum * totalZ);
      return first + scale * sum;
    },
  };
}

export function regularisedWarnings(regularised: number, subdomains: number): string[] {
  if (regularised === 0) return [];
  const subject = subdomains === 1 ? "The system was" : `In ${regularised} of ${subdomains} subdomains the system was`;
  return [`${subject} ill-conditioned and has been regularised, so the fit may miss the data slightly.`];
}
