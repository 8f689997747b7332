// What a ball does when its own sites are too few, or all on one side: it borrows others from around it.
import { spreadIndices } from "../sampling.ts";
import type { Vector3 } from "../vector.ts";
import type { SiteIndex } from "./site-index.ts";
import { distanceTo, pointAt, type Sites } from "./sites.ts";

const moments = new Float64Array(9);

/** Whether the sites fill out their ball, unlike those along one scan line or in one clump. */
export function isSpread({ points, dimension }: Sites, members: Uint32Array, radius: number): boolean {
  const [originX, originY, originZ] = pointAt(points, members[0]);
  moments.fill(0);
  for (let member = 0; member < members.length; member++) {
    const site = members[member];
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
const SEPARATION = 0.2;
/** In radii. */
const FARTHEST = 12;
const RING_GROWTH = 1.4;
const MOST_CANDIDATES = 256;
const SECTORS = [2, 12, 24];
/** Two sites, one behind the other, give a side's slope as well as its height. */
const SITES_A_SECTOR = 2;

/**
 * Adds sites from outside the ball, nearest first but kept apart, until there are `wanted` and some in every
 * direction. Balls in one gap then all see its whole rim, and their fits agree where they are blended.
 */
export function borrow(sites: Sites, index: SiteIndex, centre: Vector3, radius: number, wanted: number): number[] {
  const { points, dimension } = sites;
  const [x, y, z] = centre;
  const sectorOf = (site: number): number =>
    sector(dimension, points[3 * site] - x, points[3 * site + 1] - y, points[3 * site + 2] - z);
  const members = [...index.found.subarray(0, index.within(x, y, z, radius))];
  const needs = new Int32Array(SECTORS[dimension - 1]).fill(SITES_A_SECTOR);
  // A clump counts once.
  for (const member of members) needs[sectorOf(member)] = SITES_A_SECTOR - 1;
  const isWanted = (site: number): boolean => members.length < wanted || needs[sectorOf(site)] > 0;

  for (let inner = radius; inner < FARTHEST * radius; inner *= RING_GROWTH) {
    if (members.length >= wanted && needs.every((need) => need <= 0)) break;
    const near = index.found.subarray(0, index.within(x, y, z, RING_GROWTH * inner));
    const ring = near.filter((site) => distanceTo(points, site, x, y, z) > inner && isWanted(site));
    const candidates = [...spreadIndices(ring.length, MOST_CANDIDATES)]
      .map((at) => ({ site: ring[at], distance: distanceTo(points, ring[at], x, y, z) }))
      .sort((a, b) => a.distance - b.distance);
    for (const { site, distance } of candidates) {
      if (!isWanted(site)) continue;
      const [siteX, siteY, siteZ] = pointAt(points, site);
      if (members.some((member) => distanceTo(points, member, siteX, siteY, siteZ) < SEPARATION * distance)) continue;
      members.push(site);
      needs[sectorOf(site)]--;
    }
  }
  return members;
}

/** Each half line, quadrant or octant is split in up to three, by the axis that a direction is nearest to. */
function sector(dimension: number, x: number, y: number, z: number): number {
  const signs = (x < 0 ? 1 : 0) + (y < 0 ? 2 : 0) + (z < 0 ? 4 : 0);
  if (dimension === 1) return signs;
  const [a, b, c] = [Math.abs(x), Math.abs(y), Math.abs(z)];
  if (dimension === 2) return 3 * signs + (a > Math.sqrt(3) * b ? 0 : b > Math.sqrt(3) * a ? 1 : 2);
  return 3 * signs + (a >= b && a >= c ? 0 : b >= c ? 1 : 2);
}
