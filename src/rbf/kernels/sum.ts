// A sum of kernels at one place: the near sites one by one, and all others through the series of the place's cell.

import { Doubles, reserve } from "../../compute/kernels/memory";
import { addLocal } from "./expansions";
import { bothLanes, CUBIC, LINEAR, MULTIQUADRIC, multiplyAdd, radialSlope, radialValue, THIN_PLATE } from "./radial";
import { cellOf, KernelSum } from "./records";

/** The gradient and then the value. */
const sample = reserve<f64>(4);

function addRunOf(kind: i32, withGradient: bool, sum: KernelSum, start: i32, end: i32, x: f64, y: f64, z: f64): void {
  const xs = sum.sites.xs;
  const ys = sum.sites.ys;
  const zs = sum.sites.zs;
  const weights = sum.weights;
  const shape = f64x2.splat(sum.numbers[0]);
  const placeX = f64x2.splat(x);
  const placeY = f64x2.splat(y);
  const placeZ = f64x2.splat(z);
  let total = f64x2.splat(0);
  let alongX = total;
  let alongY = total;
  let alongZ = total;
  for (let site = start; site < end; site += 2) {
    const dx = f64x2.sub(placeX, xs.lanes(site));
    const dy = f64x2.sub(placeY, ys.lanes(site));
    const dz = f64x2.sub(placeZ, zs.lanes(site));
    let weight = weights.lanes(site);
    if (site + 1 === end) weight = f64x2.replace_lane(weight, 1, 0);
    let squared = multiplyAdd(dx, dx, multiplyAdd(dy, dy, f64x2.mul(dz, dz)));
    if (kind > THIN_PLATE) squared = f64x2.mul(squared, shape);
    const value = inline.always(radialValue(kind, squared));
    total = multiplyAdd(weight, value, total);
    if (!withGradient) continue;
    const slope = f64x2.mul(weight, inline.always(radialSlope(kind, squared, value)));
    alongX = multiplyAdd(slope, dx, alongX);
    alongY = multiplyAdd(slope, dy, alongY);
    alongZ = multiplyAdd(slope, dz, alongZ);
  }
  sample[3] += bothLanes(total);
  if (!withGradient) return;
  sample[0] += sum.numbers[0] * bothLanes(alongX);
  sample[1] += sum.numbers[0] * bothLanes(alongY);
  sample[2] += sum.numbers[0] * bothLanes(alongZ);
}

/** The usual kernels get loops of their own, without the branches. */
function addRun(withGradient: bool, sum: KernelSum, start: i32, end: i32, x: f64, y: f64, z: f64): void {
  const kind = sum.radial;
  if (withGradient) {
    if (kind === CUBIC) inline.always(addRunOf(CUBIC, true, sum, start, end, x, y, z));
    else if (kind === LINEAR) inline.always(addRunOf(LINEAR, true, sum, start, end, x, y, z));
    else inline.always(addRunOf(kind, true, sum, start, end, x, y, z));
  } else if (kind === LINEAR) inline.always(addRunOf(LINEAR, false, sum, start, end, x, y, z));
  else if (kind === CUBIC) inline.always(addRunOf(CUBIC, false, sum, start, end, x, y, z));
  else if (kind === THIN_PLATE) inline.always(addRunOf(THIN_PLATE, false, sum, start, end, x, y, z));
  else if (kind === MULTIQUADRIC) inline.always(addRunOf(MULTIQUADRIC, false, sum, start, end, x, y, z));
  else inline.always(addRunOf(kind, false, sum, start, end, x, y, z));
}

function sumKernels(sum: KernelSum, x: f64, y: f64, z: f64, withGradient: bool): void {
  sample.clear(4);
  const root = sum.middles;
  if (!(max(abs(x - root[0]), max(abs(y - root[1]), abs(z - root[2]))) <= root[3])) {
    addRun(withGradient, sum, 0, sum.sites.count, x, y, z);
    return;
  }
  let index = 0;
  while (cellOf(sum, index).isOpen) {
    const middle = sum.middles.from(4 * index);
    const corner = i32(x > middle[0]) | (i32(y > middle[1]) << 1) | (i32(z > middle[2]) << 2);
    index = cellOf(sum, index).children + corner;
  }
  addLocal(sum, index, x, y, z, sample);
  for (let run = cellOf(sum, index).nearStart; run < cellOf(sum, index).nearEnd; run += 2) {
    addRun(withGradient, sum, sum.near[run], sum.near[run + 1], x, y, z);
  }
}

/** The kernels alone, at their own sites. */
export function sumAtSites(start: i32, end: i32, sum: KernelSum, values: Doubles): void {
  for (let site = start; site < end; site++) {
    sumKernels(sum, sum.sites.xs[site], sum.sites.ys[site], sum.sites.zs[site], false);
    values[site] = sample[3];
  }
}

/** The gradient, if asked for, and the value of the whole sum, at a place in the data's coordinates. */
export function sampleSum(sum: KernelSum, placeX: f64, placeY: f64, placeZ: f64, withGradient: bool): Doubles {
  const unit = sum.numbers[4];
  const x = (placeX - sum.numbers[1]) / unit;
  const y = (placeY - sum.numbers[2]) / unit;
  const z = (placeZ - sum.numbers[3]) / unit;
  sumKernels(sum, x, y, z, withGradient);
  const c = sum.numbers.from(5);
  sample[0] = (sample[0] + c[1] + 2 * c[4] * x + c[5] * y + c[7] * z) / unit;
  sample[1] = (sample[1] + c[2] + c[5] * x + 2 * c[6] * y + c[8] * z) / unit;
  sample[2] = (sample[2] + c[3] + c[7] * x + c[8] * y + 2 * c[9] * z) / unit;
  sample[3] += (c[1] + c[4] * x + c[5] * y + c[7] * z) * x + (c[2] + c[6] * y + c[8] * z) * y + (c[3] + c[9] * z) * z;
  sample[3] += c[0];
  return sample;
}

/** Replaces x, y, z and a spare number by the gradient and the value there. */
export function sumAtPlaces(start: i32, end: i32, sum: KernelSum, places: Doubles): void {
  for (let index = start; index < end; index++) {
    const place = places.from(4 * index);
    const found = sampleSum(sum, place[0], place[1], place[2], true);
    place.setLanes(0, found.lanes(0));
    place.setLanes(2, found.lanes(2));
  }
}
