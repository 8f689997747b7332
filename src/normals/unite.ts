// Overlapping bodies are united by leaving out the faces that have solid on both sides.

import type { Cloud } from "../cloud/cloud.ts";
import { chooseFrame } from "../cloud/frame.ts";
import { Bytes, Floats, Vectors } from "../compute/span.ts";
import { LIGHT, type Workspace } from "../compute/workspace.ts";
import type { FaceSamples } from "../prepare/faces.ts";
import { loosePoints, sampleFaces } from "../prepare/faces.ts";
import { spreadIndices } from "../sampling.ts";
import { SPACING_PER_REACH } from "../spatial/graph.ts";
import { indexPositions } from "../spatial/tree.ts";
import { allocateWinding, sumDipoles, windingAt } from "./winding.ts";

const PROBES = 3000;
/** The winding number beyond which a place is in a solid. */
const SOLID = 0.45;
/** Samples up to this far from a buried one, in the tree's order, are looked at too. */
const NEARBY = 32;

/** The cloud that stands for a mesh: points all over its outer faces, and any that were in no face. */
export async function sampleMesh(work: Workspace, mesh: Cloud): Promise<Cloud> {
  const { faces, ...vertices } = mesh;
  const samples = faces && sampleFaces(mesh, faces);
  if (!samples) return vertices;
  const isBuried = await findBuried(work, samples);
  const kept = Uint32Array.from(isBuried.keys()).filter((sample) => !isBuried[sample]);
  const loose = loosePoints(mesh, faces);
  const joined = <Values extends Float64Array | Float32Array | Uint8Array>(
    target: Values,
    own: ArrayLike<number> | undefined,
    sampled: ArrayLike<number>,
  ): Values => {
    for (let at = 0; own && at < 3 * loose.length; at++) target[at] = own[3 * loose[Math.floor(at / 3)] + (at % 3)];
    for (let at = 0; at < 3 * kept.length; at++)
      target[3 * loose.length + at] = sampled[3 * kept[Math.floor(at / 3)] + (at % 3)];
    return target;
  };
  const length = 3 * (loose.length + kept.length);
  return {
    positions: joined(new Float64Array(length), mesh.positions, samples.positions),
    normals: joined(new Float32Array(length), mesh.normals, samples.normals),
    ...(samples.colors && { colors: joined(new Uint8Array(length), mesh.colors, samples.colors) }),
    ...(mesh.system && { system: mesh.system }),
  };
}

async function findBuried(work: Workspace, { positions, normals: triples, share }: FaceSamples): Promise<Uint8Array> {
  const frame = chooseFrame(positions);
  const tree = await indexPositions(work, frame, positions);
  const [normals, reaches] = [work.allocate(Vectors, tree.count), work.allocate(Floats, tree.count)];
  await work.each("gatherNormals", tree.count, LIGHT, tree.order, work.copy(Floats, triples), normals);
  reaches.view.fill(Math.sqrt(share) / frame.scale / SPACING_PER_REACH);
  const winding = allocateWinding(
    work,
    work.record("Graph", { tree, normals, reaches, links: null, verdicts: work.allocate(Bytes, 0) }),
  );
  await sumDipoles(work, winding);
  const buriedAmong = async (chosen: Uint32Array): Promise<Uint32Array> => {
    const ahead = await windingAt(work, winding, chosen, 1);
    const [covered, signs] = [chosen, ahead].map((values) =>
      [...values].filter((_, at) => Math.abs(ahead[at]) > SOLID),
    );
    const behind = await windingAt(work, winding, Uint32Array.from(covered), -1);
    return Uint32Array.from(covered.filter((_, at) => behind[at] * Math.sign(signs[at]) > SOLID));
  };
  const isBuried = new Uint8Array(tree.count);
  // A narrow crack looks buried too, and a few such samples are no reason to look at all.
  if ((await buriedAmong(spreadIndices(tree.count, PROBES))).length < 3) return isBuried;
  const isSuspect = new Uint8Array(tree.count);
  for (const sample of await buriedAmong(spreadIndices(tree.count, Math.ceil(tree.count / 5))))
    isSuspect.fill(1, Math.max(sample - NEARBY, 0), sample + NEARBY);
  const buried = await buriedAmong(Uint32Array.from(isSuspect.keys()).filter((sample) => isSuspect[sample]));
  const order = tree.order.view;
  if (buried.length < 0.95 * tree.count) for (const sample of buried) isBuried[order[sample]] = 1;
  return isBuried;
}
