// A v128 is either one point (x, y, z and a spare lane) or one number for each of four items.

export const HUGE: f32 = 1e30;

export function vector(x: f32, y: f32, z: f32): v128 {
  return f32x4(x, y, z, 0);
}

export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

export function plus(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function minus(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function times(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function scaled(a: v128, factor: f32): v128 {
  return f32x4.mul(a, f32x4.splat(factor));
}

/** sum + a·b in each lane. */
export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** Four dot products, from vectors held a coordinate to a register. */
export function dotLanes(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return plusProduct(plusProduct(times(ax, bx), ay, by), az, bz);
}

export function xOf(a: v128): f32 {
  return f32x4.extract_lane(a, 0);
}

export function yOf(a: v128): f32 {
  return f32x4.extract_lane(a, 1);
}

export function zOf(a: v128): f32 {
  return f32x4.extract_lane(a, 2);
}

export function spareOf(a: v128): f32 {
  return f32x4.extract_lane(a, 3);
}

export function withSpare(a: v128, value: f32): v128 {
  return f32x4.replace_lane(a, 3, value);
}

export function splatX(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 0, 0, 0, 0);
}

export function splatY(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 1, 1, 1, 1);
}

export function splatZ(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 2, 2, 2, 2);
}

export function splatSpare(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 3, 3, 3, 3);
}

/** (y, z, x). */
export function rolled(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 1, 2, 0, 3);
}

export function sumLanes(a: v128): f32 {
  const pairs = plus(a, v128.shuffle<f32>(a, a, 2, 3, 2, 3));
  return xOf(pairs) + yOf(pairs);
}

/** The sums of the lanes of four registers, side by side. */
export function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const first = plus(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const second = plus(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return plus(v128.shuffle<f32>(first, second, 0, 1, 4, 5), v128.shuffle<f32>(first, second, 2, 3, 6, 7));
}

export function dot(a: v128, b: v128): f32 {
  const product = times(a, b);
  return xOf(product) + yOf(product) + zOf(product);
}

export function cross(a: v128, b: v128): v128 {
  return rolled(minus(times(a, rolled(b)), times(rolled(a), b)));
}

export function squaredDistance(a: v128, b: v128): f32 {
  const difference = minus(a, b);
  return dot(difference, difference);
}

export function magnitude(a: v128): f32 {
  return sqrt<f32>(dot(a, a));
}

/** Zero stays zero. */
export function normalized(a: v128): v128 {
  const size = magnitude(a);
  return withSpare(scaled(a, size > 0 ? 1 / size : 0), 0);
}

export function mixed(a: v128, b: v128, share: f32): v128 {
  return plus(a, scaled(minus(b, a), share));
}

/** Some unit vector at right angles to a unit vector. */
export function perpendicular(a: v128): v128 {
  return normalized(cross(a, abs<f32>(xOf(a)) < 0.7 ? vector(1, 0, 0) : vector(0, 1, 0)));
}

// The built-in min and max pay for their handling of NaN; these compile to one instruction.
export function lesser(a: f32, b: f32): f32 {
  return xOf(f32x4.pmin(splat(a), splat(b)));
}

export function greater(a: f32, b: f32): f32 {
  return xOf(f32x4.pmax(splat(a), splat(b)));
}

export function clamped(value: f32, low: f32, high: f32): f32 {
  return lesser(high, greater(low, value));
}

export function lesserLanes(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

export function greaterLanes(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

/** The x, y or z of four points, side by side. */
export function xsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.shuffle<f32>(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 0, 4, 1, 5), 0, 1, 4, 5);
}

export function ysOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.shuffle<f32>(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 0, 4, 1, 5), 2, 3, 6, 7);
}

export function zsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.shuffle<f32>(v128.shuffle<f32>(a, b, 2, 6, 3, 7), v128.shuffle<f32>(c, d, 2, 6, 3, 7), 0, 1, 4, 5);
}
