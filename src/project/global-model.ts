// A global fit in a project, for a surface or a terrain. docs/project-format.md describes it.

import { InputError } from "../errors.ts";
import { type GlobalModel, SUMMED_KERNELS } from "../rbf/global/model.ts";
import { termCount } from "../rbf/polynomial.ts";
import type { SurfaceArchive } from "./archive.ts";

export function archiveModel({
  basis,
  centres,
  weights,
  polynomial,
}: GlobalModel): Pick<SurfaceArchive, "numbers" | "arrays"> {
  return {
    numbers: { degree: basis.degree, isFine: Number(basis.isFine) },
    arrays: { basis: Float64Array.of(...basis.origin, basis.unit, basis.shape), centres, weights, polynomial },
  };
}

export function unarchiveModel({ report, numbers, arrays }: SurfaceArchive, dimension: number): GlobalModel {
  const damaged = (part: string): InputError => new InputError(`The global fit is damaged: it has no valid ${part}.`);
  const doubles = (name: string, length?: number): Float64Array => {
    const array = arrays[name];
    const isWhole = array instanceof Float64Array && array.length > 0 && array.length === (length ?? array.length);
    if (!isWhole || !array.every(Number.isFinite)) throw damaged(name);
    return array.slice();
  };
  const { kernel } = report;
  const { degree, isFine } = numbers;
  if (!SUMMED_KERNELS.includes(kernel) || (degree !== 1 && degree !== 2)) throw damaged("kernel or degree");
  const [x, y, z, unit, shape] = doubles("basis", 5);
  if (!(unit > 0 && shape > 0)) throw damaged("basis");
  const weights = doubles("weights");
  const centres = doubles("centres", 3 * weights.length);
  if (!centres.every((value, at) => value >= 0 && value <= (at % 3 < dimension ? 1 : 0))) throw damaged("centres");
  return {
    basis: { kernel, dimension, degree, origin: [x, y, z], unit, shape, isFine: dimension === 3 && isFine === 1 },
    centres,
    weights,
    polynomial: doubles("polynomial", termCount(dimension, degree)),
  };
}
