// The steps of "Normals" in docs/method.md, in their order.

import type { Cloud } from "../cloud/cloud.ts";
import type { Winding } from "../compute/generated.ts";
import type { Workspace } from "../compute/workspace.ts";
import { LIGHT } from "../compute/workspace.ts";
import type { Options } from "../options.ts";
import type { Prepared } from "../prepare/prepare.ts";
import type { FitReport } from "../report.ts";
import { bestAttempt, SOUND, SPONGE } from "./attempts.ts";
import { turnBackwardRegions } from "./backward.ts";
import type { Closure } from "./closure.ts";
import { measureClosure } from "./closure.ts";
import type { Clusters, Parts } from "./cluster.ts";
import { clusterNormals, joinRegions } from "./cluster.ts";
import type { Flaws } from "./evidence.ts";
import { findFlaws } from "./evidence.ts";
import { faceCavities, faceIslands, faceViewpoints, followHints, turnOutward } from "./facing.ts";
import { adoptGivenNormals } from "./hints.ts";
import { faceAir } from "./open-scan.ts";
import { isFurnishedRoom } from "./rooms.ts";
import { smoothSeeds } from "./smooth.ts";
import { isSealed, mendTapers } from "./taper.ts";
import { dropVeils } from "./veils.ts";
import { allocateWinding, reviewNormals } from "./winding.ts";

/** What a file says about orientation. */
export interface Hints extends Pick<Cloud, "normals" | "scans"> {
  /** For a tile, which cannot tell by itself: turns its consistent samples to face as the whole cloud does. */
  face?(work: Workspace, attempt: Attempt): Promise<Facing>;
}

export interface Oriented extends Prepared {
  source: FitReport["normals"];
  isClosed: boolean;
  /** The sign of empty space: 1, or −1 round a closed surface that faces inward, such as a room. */
  outside: number;
  winding: Winding;
  /** How many of the samples were moved, to give a fin two sides. */
  thickened: number;
  /** Whether it may have holes, and how many of them have been closed by flat caps. */
  hasRims: boolean;
  caps: number;
  flaws: Flaws;
}

type OrientOptions = Pick<Options, "normals" | "surface">;

/** Samples whose normals agree with each other as far as they can. */
export interface Attempt extends Agreed {
  prepared: Prepared;
  winding: Winding;
  closure: Closure;
  hasRims: boolean;
  isRoom: boolean;
  flaws: Flaws;
}

export async function attemptOrientation(
  work: Workspace,
  prepared: Prepared,
  hints: Hints,
  options: OrientOptions,
): Promise<Attempt> {
  const agreed: Agreed =
    prepared.kind === "skin" ? { source: "estimated" } : await makeConsistent(work, prepared, hints, options);
  const winding = allocateWinding(work, prepared.graph);
  const closure = await measureClosure(work, winding);
  // Among few samples a rim can pass for a bend, and looking closely costs little.
  const hasRims = closure.rims > 0 || !closure.isTight || prepared.graph.tree.count < 10_000;
  const mayBeRoom = options.surface === "auto" && closure.looksClosed && hasRims;
  return {
    ...agreed,
    prepared,
    winding,
    closure,
    hasRims,
    isRoom: mayBeRoom && (await isFurnishedRoom(work, winding, closure.isInward)),
    flaws: await findFlaws(work, prepared, agreed.source === "file", agreed.unguided),
  };
}

/** Turns the samples' normals into a consistent, outward set, and finds whether the surface is closed. */
export async function orientSamples(
  work: Workspace,
  first: Prepared,
  hints: Hints,
  options: Options,
): Promise<Oriented> {
  const attempt = work.keepOnly(
    await bestAttempt(work, first, options, (prepared) => attemptOrientation(work, prepared, hints, options)),
  );
  const { prepared, winding, closure, hasRims, isRoom } = attempt;
  const { graph } = prepared;
  const seemsClosed =
    options.surface === "auto"
      ? (closure.looksClosed && !isRoom) || prepared.kind === "skin" || (await leaksOnlyThroughTangles(work, attempt))
      : options.surface === "closed";
  const facing = seemsClosed
    ? await faceSolid(work, winding, attempt, closure.isInward, options)
    : await (hints.face ?? faceOpenScan)(work, attempt);
  const thickened =
    prepared.kind !== "skin" && !isRoom && mayMendTapers(facing.source, options)
      ? await mendTapers(work, winding, seemsClosed && closure.looksClosed)
      : undefined;
  const isClosed = seemsClosed || thickened !== undefined;
  const kept = isClosed || options.strays === "keep" ? prepared : await dropVeils(work, prepared);
  await smoothSeeds(work, kept);
  return {
    ...kept,
    ...facing,
    winding: kept.graph === graph ? winding : allocateWinding(work, kept.graph),
    isClosed,
    thickened: thickened ?? 0,
    hasRims,
    caps: 0,
    flaws: attempt.flaws,
  };
}

/** Tangled normals look like holes to the winding number, but rays do not get through them. */
async function leaksOnlyThroughTangles(work: Workspace, { closure, flaws, winding }: Attempt): Promise<boolean> {
  const isSuspect = !closure.looksClosed && flaws.tangled > Math.max(SOUND, 10 * flaws.ending);
  return isSuspect && flaws.tangled < SPONGE && (await isSealed(work, winding));
}

interface Agreed {
  source: Oriented["source"];
  /** The connected parts, if nothing in the file said which way they face. */
  unguided?: Parts;
}

/** Votes, merges clusters, and turns them as the file's normals or scanners say, or else outward. */
function makeConsistent(outer: Workspace, prepared: Prepared, hints: Hints, options: OrientOptions): Promise<Agreed> {
  const { graph, frame } = prepared;
  return outer.scoped<Agreed>(async (work) => {
    // Among noisy points a file's normals are good for their signs only.
    const given = await adoptGivenNormals(
      work,
      graph,
      hints.normals,
      options.normals,
      prepared.denoising !== undefined,
    );
    if (given?.state === "sound") return { source: "file" };
    if (given?.state === "patchy") {
      await followHints(work, await joinRegions(work, await clusterNormals(work, graph, given.trusted)), given.normals);
      return { source: "repaired" };
    }
    const regions = await clusterNormals(work, graph, null);
    if (hints.scans?.length && (await faceViewpoints(work, regions, frame, hints.scans))) {
      return { source: given ? "repaired" : "scanner" };
    }
    return { source: given ? "repaired" : "estimated", unguided: await turnOutward(work, regions) };
  });
}

export type Facing = Pick<Oriented, "source" | "outside">;

async function faceSolid(
  work: Workspace,
  winding: Winding,
  { source, unguided }: Agreed,
  isInward: boolean,
  options: OrientOptions,
): Promise<Facing> {
  if (isInward && (options.normals === "keep" || source === "scanner")) {
    if (unguided) await reviewSolid(work, winding, unguided);
    return { source, outside: -1 };
  }
  if (isInward) await work.each("flipNormals", winding.graph.tree.count, LIGHT, winding.graph.normals);
  if (unguided) await reviewSolid(work, winding, unguided);
  return { source: isInward && source === "file" ? "repaired" : source, outside: 1 };
}

async function reviewSolid(work: Workspace, winding: Winding, parts: Clusters): Promise<void> {
  if (parts.count > 1) await faceIslands(work, winding, parts);
  if (parts.count > 1) await faceCavities(work, winding, parts);
  await reviewNormals(work, winding);
}

async function faceOpenScan(
  work: Workspace,
  { prepared, winding, source, unguided, isRoom }: Attempt,
): Promise<Facing> {
  if (unguided) {
    await faceAir(work, prepared, winding, unguided, isRoom);
    await turnBackwardRegions(work, winding, unguided.regions);
  }
  return { source, outside: 1 };
}

function mayMendTapers(source: Oriented["source"], { normals, surface }: OrientOptions): boolean {
  return (source === "estimated" || source === "repaired") && normals !== "keep" && surface !== "open";
}
