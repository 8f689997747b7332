import { InputError } from "../errors.ts";
import { counted } from "../wording.ts";
import { CLASSES } from "./classes.ts";
import { type Cloud, FLAGS, pointCount } from "./cloud.ts";
import { selectPoints } from "./select.ts";

/** The two feet differ by less, which no surface shows. */
const SAME_UNIT = 1e-5;

/**
 * The cloud as a surface should be made from it: with its flags acted on, and all three axes in one unit. The given
 * one is left as it is. The notes say what was done. For a sample, `withheld` is the count in the whole cloud.
 */
export function readyToMesh(stored: Cloud, withheld = countWithheld(stored)): { cloud: Cloud; notes: string[] } {
  const { flags, ...rest } = stored;
  let cloud: Cloud = rest;
  const notes: string[] = [];
  if (flags && cloud.classes) {
    cloud.classes = cloud.classes.map((kind, point) => (flags[point] & FLAGS.unsorted ? CLASSES.ground : kind));
  }
  if (flags && withheld > 0) {
    if (countWithheld(stored) === pointCount(cloud)) throw new InputError("every point of it is marked as withheld.");
    const keep = flags.map((bits) => ~bits & FLAGS.withheld);
    cloud = selectPoints(cloud, keep);
    notes.push(`Left out ${counted(withheld, "point")} marked as withheld.`);
  }

  const { unit, heightUnit, heightScale } = cloud.system ?? {};
  if (!unit || !heightUnit || heightScale !== undefined) return { cloud, notes };
  const scale = heightUnit.metres / unit.metres;
  if (Math.abs(scale - 1) < SAME_UNIT) return { cloud, notes };
  notes.push(
    `The unit of the heights is the ${heightUnit.name}, and that of x and y the ${unit.name}. ` +
      `A mesh has the ${unit.name} on all three axes, and a grid keeps the heights as they were.`,
  );
  return { cloud: withHeightsScaled(cloud, scale), notes };
}

export function countWithheld({ flags = new Uint8Array(0) }: Cloud): number {
  let count = 0;
  for (let point = 0; point < flags.length; point++) count += flags[point] & FLAGS.withheld;
  return count;
}

/** Also notes the factor in the cloud's system. */
export function withHeightsScaled(cloud: Cloud, scale: number): Cloud {
  const times = <Values extends Float64Array | Float32Array>(triples: Values, factor: number): Values => {
    const copy = triples.slice() as Values;
    for (let at = 2; at < copy.length; at += 3) copy[at] *= factor;
    return copy;
  };
  const scaled: Cloud = { ...cloud, positions: times(cloud.positions, scale) };
  if (cloud.normals) scaled.normals = times(cloud.normals, 1 / scale);
  if (cloud.scans) {
    scaled.scans = cloud.scans.map(({ position: [x, y, z], ...run }) => ({ ...run, position: [x, y, scale * z] }));
  }
  return { ...scaled, system: { ...cloud.system, heightScale: scale } };
}
