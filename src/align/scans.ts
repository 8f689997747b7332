// Prepares clouds for aligning. Each gets a frame about its own middle, and all frames have one scale.

import { type Cloud, pointCount } from "../cloud/cloud.ts";
import { chooseFrame, type Frame } from "../cloud/frame.ts";
import type { PreparedScan } from "../compute/generated.ts";
import { Floats, Integers, Vectors } from "../compute/span.ts";
import type { Workspace } from "../compute/workspace.ts";
import { quantile } from "../sampling.ts";
import { lengthOf, meanOf, minus, scaled, type Vector3, vectorAt } from "../vector.ts";
import { chooseCandidates } from "./candidates.ts";
import { type Facing, faceScan } from "./facing.ts";
import { sceneOf } from "./scene.ts";
import { joinParts, sampleSurface } from "./surface.ts";

/** How many cells cover a scan. */
const CELLS = 500;
/** A scanner warps a scan by up to this share of its width. */
const WARP = 0.0028;
const MOST_PROBES = 2000;
const FEWEST_PROBES = 40;

/** Lengths are in the frame's units. */
export interface AlignedScan extends Facing {
  /** Its place among the clouds that were given. */
  index: number;
  frame: Frame;
  record: PreparedScan;
  cell: number;
  noise: number;
  /** How far its scanner may have warped it. */
  slack: number;
  /** The middle of the probes, and their RMS distance from it. */
  centre: Vector3;
  radius: number;
  /** Whether it now faces the other way than was first taken. */
  isFlipped: boolean;
}

export function inFrame({ origin, scale }: Frame, point: Vector3): Vector3 {
  return scaled(minus(point, origin), 1 / scale);
}

/** Keeps at most `most` points of each. Clouds that show no surface are left out. */
export async function prepareScans(work: Workspace, clouds: readonly Cloud[], most: number): Promise<AlignedScan[]> {
  const frames = clouds.map((cloud) => (pointCount(cloud) > 0 ? chooseFrame(cloud.positions) : null));
  const scale = quantile(
    frames.flatMap((frame) => (frame ? [frame.scale] : [])),
    0.5,
  );
  const scans: AlignedScan[] = [];
  for (const [index, frame] of frames.entries()) {
    work.toward((0.3 * (index + 1)) / clouds.length);
    const scan = frame && (await work.scoped((inner) => prepareScan(inner, clouds[index], { ...frame, scale }, most)));
    if (scan) scans.push({ ...scan, index });
  }
  await work.each("spreadProbes", scans.length, 1, work.list(scans.map(({ record }) => record)));
  for (const scan of scans) {
    const { surface, probes, probeCount } = scan.record;
    const points = [...probes.view.subarray(0, probeCount)].map((point) => vectorAt(surface.tree.points.view, point));
    scan.centre = meanOf(points);
    scan.radius = Math.sqrt(
      points.reduce((sum, point) => sum + lengthOf(minus(point, scan.centre)) ** 2, 0) / probeCount,
    );
    drawSight(work, scan);
  }
  return scans.filter(({ record }) => record.probeCount >= FEWEST_PROBES);
}

async function prepareScan(work: Workspace, cloud: Cloud, frame: Frame, most: number): Promise<AlignedScan | null> {
  const sampled = await sampleSurface(work, cloud, frame, most);
  if (!sampled) return null;
  const { surface, area, spacing, noise } = sampled;
  const scanner = cloud.scans?.length === 1 ? inFrame(frame, cloud.scans[0].position) : undefined;
  const facing = faceScan(sampled, joinParts(work, sampled), scanner, inFrame(frame, [0, 0, 0]));
  const side = facing.eye ? Math.min(Math.ceil(Math.sqrt(surface.tree.count / 3)), 200) : 0;
  const sight = work.record("Sight", {
    side,
    isExact: facing.isExact,
    camera: work.zeroed(Vectors, 5),
    pixelsPerUnit: 0,
    ranges: work.allocate(Floats, side * side),
  });
  const { points, weights, density } = chooseCandidates(sceneOf(sampled));
  const cell = Math.max(Math.sqrt((density * area) / CELLS), spacing);
  const slack = WARP * Math.max(Math.sqrt(area), spacing * Math.sqrt(CELLS));
  const [probes, probeNormals] = [work.allocate(Integers, MOST_PROBES), work.allocate(Vectors, MOST_PROBES)];
  const record = work.record("PreparedScan", {
    surface,
    sight,
    cell,
    candidates: work.copy(Integers, points),
    weights: work.copy(Floats, weights),
    candidateCount: points.length,
    probes,
    probeCount: MOST_PROBES,
    probeNormals,
  });
  return { ...facing, index: 0, frame, record, cell, noise, slack, centre: [0, 0, 0], radius: 0, isFlipped: false };
}

function drawSight(work: Workspace, { record, eye }: AlignedScan): void {
  if (!eye) return;
  record.sight.camera.view.set(eye);
  work.kernels.drawSight(record.sight, record.surface.tree);
}

/** Takes the scan as seen from its other side. */
export function flipScan(work: Workspace, scan: AlignedScan): void {
  for (const { view } of [scan.record.surface.normals, scan.record.probeNormals]) {
    for (let at = 0; at < view.length; at++) if (at % 4 < 3) view[at] = -view[at];
  }
  scan.eye &&= minus(scaled(scan.centre, 2), scan.eye);
  scan.isFlipped = !scan.isFlipped;
  drawSight(work, scan);
}
