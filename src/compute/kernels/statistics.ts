import { Floats } from "./memory";

/** The value that would stand at `rank` if the values were sorted. Takes count² steps, so it is for a few dozen. */
export function ranked(values: Floats, count: i32, rank: i32): f32 {
  for (let index = count; index & 3; index++) values[index] = Infinity;
  let best: f32 = -Infinity;
  for (let index = 0; index < count; index++) {
    const value = values[index];
    const lanes = f32x4.splat(value);
    let below = i32x4.splat(0);
    for (let other = 0; other < count; other += 4) below = i32x4.sub(below, f32x4.lt(values.lanes(other), lanes));
    best = select<f32>(value, best, (i32(sumIntegers(below) <= rank) & i32(value > best)) !== 0);
  }
  return best;
}

export function median(values: Floats, count: i32): f32 {
  return ranked(values, count, count >> 1);
}

function sumIntegers(lanes: v128): i32 {
  const pairs = i32x4.add(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 2, 3));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}
