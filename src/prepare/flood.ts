// Which nodes of a grid lie within a cloud. A plain flood would leak through a faintly scanned wall, into the solid.

import type { Volume } from "../spatial/volume.ts";

const [UNREACHED, OUTSIDE, ENCLOSED] = [0, 1, 2];
/** A basin with less than this share of the dense nodes' volume is only a dip in the noise. */
const SMALLEST_HOLLOW = 0.02;

/**
 * 1 for each node that a flood from the first one cannot reach. It runs freely where the density is below `air`, and from there
 * only uphill, so that any crest stops it. It never enters a node whose `excess` is positive.
 */
export function findInside(volume: Volume, density: Float32Array, excess: Float32Array, air: number): Float32Array {
  const { count, strides } = volume;
  const states = new Uint8Array(count);
  const queue = new Int32Array(count);
  const steps = Int32Array.from(strides.flatMap((stride) => [stride, -stride]));
  const crests: number[] = [];
  const spread = (start: number, state: number): Int32Array => {
    let queued = 1;
    [queue[0], states[start]] = [start, state];
    for (let taken = 0; taken < queued; taken++) {
      const from = queue[taken];
      for (let way = 0; way < 6; way++) {
        const node = from + steps[way];
        if (node < 0 || node >= count || states[node] !== UNREACHED || excess[node] > 0) continue;
        if (state === OUTSIDE && density[node] > air && density[node] < density[from]) crests.push(node);
        else {
          states[node] = state;
          queue[queued++] = node;
        }
      }
    }
    return queue.subarray(0, queued);
  };

  spread(0, OUTSIDE);
  let dense = 0;
  for (let node = 0; node < count; node++) if (excess[node] > 0) dense++;
  for (const crest of crests) {
    if (states[crest] !== UNREACHED) continue;
    const basin = spread(crest, ENCLOSED);
    if (basin.length < SMALLEST_HOLLOW * dense) for (const node of basin) states[node] = OUTSIDE;
  }
  const inside = new Float32Array(count);
  for (let node = 0; node < count; node++) if (states[node] !== OUTSIDE) inside[node] = 1;
  return inside;
}
