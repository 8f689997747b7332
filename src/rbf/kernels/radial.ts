// The radial functions of `../kernels.ts`, two doubles at a time, as functions of t².

/** In the order of `SUMMED_KERNELS`. */
export const LINEAR = 0;
export const CUBIC = 1;
export const QUINTIC = 2;
export const THIN_PLATE = 3;
export const MULTIQUADRIC = 4;
const INVERSE_MULTIQUADRIC = 5;
const MATERN_C0 = 6;
const MATERN_C2 = 7;

/** a·b + c. */
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

export function bothLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function horner(sum: v128, x: v128, coefficient: f64): v128 {
  return multiplyAdd(sum, x, f64x2.splat(coefficient));
}

function timesNumber(pair: v128, factor: f64): v128 {
  return f64x2.mul(pair, f64x2.splat(factor));
}

function plusNumber(pair: v128, term: f64): v128 {
  return f64x2.add(pair, f64x2.splat(term));
}

const TWO_TO_52: f64 = 4503599627370496;
const ROOT_OF_HALF_BITS: i64 = 0x3fe6a09e00000000;
const ONE_BITS: i64 = 0x3ff0000000000000;

/** By the series of artanh, on a mantissa between √½ and √2. Finite at 0. */
function logarithm(x: v128): v128 {
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.splat(ONE_BITS - ROOT_OF_HALF_BITS)), 52);
  const mantissa = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), i64x2.splat(ONE_BITS));
  const exponent = plusNumber(v128.or(biased, f64x2.splat(TWO_TO_52)), -TWO_TO_52 - 1023);
  const z = f64x2.div(plusNumber(mantissa, -1), plusNumber(mantissa, 1));
  const z2 = f64x2.mul(z, z);
  const z4 = f64x2.mul(z2, z2);
  const even = horner(horner(horner(horner(f64x2.splat(2.0 / 17), z4, 2.0 / 13), z4, 2.0 / 9), z4, 2.0 / 5), z4, 2);
  const odd = horner(
    horner(horner(horner(f64x2.splat(2.0 / 19), z4, 2.0 / 15), z4, 2.0 / 11), z4, 2.0 / 7),
    z4,
    2.0 / 3,
  );
  return multiplyAdd(multiplyAdd(odd, z2, even), z, timesNumber(exponent, Math.LN2));
}

/** exp(−t), for t from 0 up. */
function decay(t: v128): v128 {
  const x = f64x2.neg(f64x2.pmin(t, f64x2.splat(700)));
  const whole = f64x2.nearest(timesNumber(x, Math.LOG2E));
  const rest = multiplyAdd(whole, f64x2.splat(-Math.LN2), x);
  let sum = f64x2.splat(1.0 / 479001600);
  sum = horner(
    horner(horner(horner(sum, rest, 1.0 / 39916800), rest, 1.0 / 3628800), rest, 1.0 / 362880),
    rest,
    1.0 / 40320,
  );
  sum = horner(horner(horner(horner(sum, rest, 1.0 / 5040), rest, 1.0 / 720), rest, 1.0 / 120), rest, 1.0 / 24);
  sum = horner(horner(horner(horner(sum, rest, 1.0 / 6), rest, 0.5), rest, 1), rest, 1);
  return f64x2.mul(sum, i64x2.shl(plusNumber(whole, TWO_TO_52 + 1023), 52));
}

/** 0 where the divisor is. */
function over(top: v128, bottom: v128): v128 {
  return v128.and(f64x2.div(top, bottom), f64x2.gt(bottom, f64x2.splat(0)));
}

export function radialValue(kind: i32, squared: v128): v128 {
  if (kind === LINEAR) return f64x2.neg(f64x2.sqrt(squared));
  if (kind === CUBIC) return f64x2.mul(squared, f64x2.sqrt(squared));
  if (kind === QUINTIC) return f64x2.neg(f64x2.mul(f64x2.mul(squared, squared), f64x2.sqrt(squared)));
  if (kind === THIN_PLATE) return f64x2.mul(timesNumber(squared, 0.5), inline.always(logarithm(squared)));
  if (kind === MULTIQUADRIC) return f64x2.neg(f64x2.sqrt(plusNumber(squared, 1)));
  if (kind === INVERSE_MULTIQUADRIC) return f64x2.div(f64x2.splat(1), f64x2.sqrt(plusNumber(squared, 1)));
  const t = f64x2.sqrt(squared);
  const factor =
    kind === MATERN_C0 ? f64x2.splat(1) : kind === MATERN_C2 ? plusNumber(t, 1) : horner(plusNumber(t, 3), t, 3);
  return f64x2.mul(factor, inline.always(decay(t)));
}

/** The derivative over t, which follows from the value without a second root or logarithm for most. */
export function radialSlope(kind: i32, squared: v128, value: v128): v128 {
  if (kind === LINEAR) return over(value, squared);
  if (kind === CUBIC) return over(timesNumber(value, 3), squared);
  if (kind === QUINTIC) return over(timesNumber(value, 5), squared);
  if (kind === THIN_PLATE) return over(multiplyAdd(value, f64x2.splat(2), squared), squared);
  if (kind === MULTIQUADRIC) return f64x2.div(value, plusNumber(squared, 1));
  if (kind === INVERSE_MULTIQUADRIC) return f64x2.div(f64x2.neg(value), plusNumber(squared, 1));
  const t = f64x2.sqrt(squared);
  if (kind === MATERN_C0) return over(f64x2.neg(value), t);
  if (kind === MATERN_C2) return f64x2.div(f64x2.neg(value), plusNumber(t, 1));
  return f64x2.div(f64x2.mul(f64x2.neg(value), plusNumber(t, 1)), horner(plusNumber(t, 3), t, 3));
}
