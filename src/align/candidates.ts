// Which of a scan's points may become probes. A table or a wall fits itself in any place, so it gets few.

import { findPlanes, heightOf } from "./planes.ts";
import type { Scene } from "./scene.ts";

/** As in the kernels. */
const MOST_CANDIDATES = 8000;
/** A plane is plain from this share of the scan's points. */
const WIDE = 0.07;
/** The share of the probes that plain points should get, and the least that they count for. */
const PLAIN_PROBES = 0.3;
const LEAST_WEIGHT = 0.02;
/** With less than this share off its planes, a scan has only them to go by. */
const LEAST_DETAIL = 0.01;

export interface Candidates {
  points: number[];
  /** How densely probes should lie round each, from 0 to 1. */
  weights: number[];
  /** The mean of that over the surface. */
  density: number;
}

export function chooseCandidates(scene: Scene): Candidates {
  const planes = findPlanes(scene, WIDE).map((plane) => ({
    plane,
    reach: Math.max(2 * plane.tolerance, scene.spacing),
  }));
  const isPlain = new Uint8Array(scene.count);
  let [plain, all, plainArea, area] = [0, 0, 0, 0];
  for (let point = 0; point < scene.count; point++) {
    if (scene.areas[point] === 0) continue;
    for (const { plane, reach } of planes) if (Math.abs(heightOf(scene, plane, point)) < reach) isPlain[point] = 1;
    plain += isPlain[point];
    all++;
    plainArea += isPlain[point] * scene.areas[point];
    area += scene.areas[point];
  }
  const detail = 1 - plainArea / area;
  const wanted = (PLAIN_PROBES / (1 - PLAIN_PROBES)) * (detail / (1 - detail));
  const weight = detail < LEAST_DETAIL ? 1 : Math.min(Math.max(wanted, LEAST_WEIGHT), 1);

  const candidates: Candidates = { points: [], weights: [], density: detail + weight * (1 - detail) };
  const step = (all - plain + weight * plain) / (MOST_CANDIDATES - 1);
  for (let point = 0, sum = 0; point < scene.count; point++) {
    if (scene.areas[point] === 0) continue;
    const own = isPlain[point] ? weight : 1;
    sum += own;
    if (sum < step) continue;
    sum %= step;
    candidates.points.push(point);
    candidates.weights.push(own);
  }
  return candidates;
}
