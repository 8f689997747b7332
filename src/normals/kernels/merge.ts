// Grows consistently oriented clusters by merging across borders, the most agreed first (after Schertler, Savchynskyy
// and Gumhold 2017). A border's verdict is the sum of all its edges' votes, and a large cluster needs a long border, so
// no single edge can turn a region over.

import { Floats, Integers, Vectors } from "../../compute/kernels/memory";

/** Sixteen bytes for each border. `vote` is positive where the two clusters agree as they stand. */
@unmanaged
export class Border {
  first: i32;
  second: i32;
  vote: f32;
  length: f32;
}

export function borderAt(borders: Vectors, index: i32): Border {
  return changetype<Border>(borders.address(index));
}

/** Arrays with an entry for each cluster, and two for each border. */
@unmanaged
export class Merging {
  clusterCount: i32;
  borderCount: i32;
  /** Twice the parent, plus 1 if the cluster is to be flipped against it. */
  parents: Integers;
  sizes: Floats;
  choices: Integers;
  strengths: Floats;
  borders: Vectors;
  spareBorders: Vectors;
}

/** Twice the root, plus 1 if the cluster is to be flipped against it. */
export function signedRoot(parents: Integers, cluster: i32): i32 {
  let flip = 0;
  for (let entry = parents[cluster]; entry >> 1 !== cluster; entry = parents[cluster]) {
    const above = parents[entry >> 1] ^ (entry & 1);
    parents[cluster] = above;
    flip ^= above & 1;
    cluster = above >> 1;
  }
  return 2 * cluster + flip;
}

/** Merges until no border is left whose agreement, from 0 to 1, reaches the threshold. */
export function mergeClusters(merging: Merging, threshold: f32): void {
  while (mergeOnce(merging, threshold) > 0) poolBorders(merging);
}

function mergeOnce(merging: Merging, threshold: f32): i32 {
  const parents = merging.parents;
  const sizes = merging.sizes;
  const choices = merging.choices;
  const strengths = merging.strengths;
  strengths.clear(merging.clusterCount);
  for (let index = 0; index < merging.borderCount; index++) {
    const border = borderAt(merging.borders, index);
    const vote = abs<f32>(border.vote);
    const smaller = select<f32>(sizes[border.first], sizes[border.second], sizes[border.first] < sizes[border.second]);
    const agreement = vote / (border.length + sqrt<f32>(smaller) - 1);
    const strength = select<f32>(vote * agreement + 1e-30, 0, agreement >= threshold);
    offer(choices, strengths, border.first, index, strength);
    offer(choices, strengths, border.second, index, strength);
  }
  let merged = 0;
  for (let cluster = 0; cluster < merging.clusterCount; cluster++) {
    if (strengths[cluster] === 0) continue;
    const border = borderAt(merging.borders, choices[cluster]);
    const first = signedRoot(parents, border.first);
    const second = signedRoot(parents, border.second);
    if (first >> 1 === second >> 1) continue;
    const low = min(first, second) >> 1;
    const high = max(first, second) >> 1;
    parents[high] = 2 * low + ((first ^ second ^ i32(border.vote < 0)) & 1);
    sizes[low] += sizes[high];
    merged++;
  }
  return merged;
}

function offer(choices: Integers, strengths: Floats, cluster: i32, border: i32, strength: f32): void {
  // Positive floats order as their bits do, and integers select without a branch.
  const bits = changetype<Integers>(strengths);
  const isBetter = reinterpret<i32>(strength) > bits[cluster];
  choices[cluster] = select<i32>(border, choices[cluster], isBetter);
  bits[cluster] = select<i32>(reinterpret<i32>(strength), bits[cluster], isBetter);
}

/** Renames borders after their clusters' roots, drops inner ones and adds up those between the same two. */
function poolBorders(merging: Merging): void {
  const parents = merging.parents;
  const borders = merging.borders;
  const sorted = merging.spareBorders;
  const starts = merging.choices;
  const clusters = merging.clusterCount;
  // A parent is always lower than its child, so one pass points every cluster at its root.
  for (let cluster = 0; cluster < clusters; cluster++) {
    parents[cluster] = parents[parents[cluster] >> 1] ^ (parents[cluster] & 1);
  }
  starts.clear(clusters);
  let count = 0;
  for (let index = 0; index < merging.borderCount; index++) {
    const border = borderAt(borders, index);
    const first = parents[border.first];
    const second = parents[border.second];
    const vote = reinterpret<f32>(reinterpret<i32>(border.vote) ^ ((first ^ second) << 31));
    const renamed = borderAt(borders, count);
    const isOuter = i32(first >> 1 !== second >> 1);
    renamed.length = border.length;
    renamed.first = min(first, second) >> 1;
    renamed.second = max(first, second) >> 1;
    renamed.vote = vote;
    starts[renamed.first] += isOuter;
    count += isOuter;
  }
  for (let cluster = 0, total = 0; cluster < clusters; cluster++) {
    const size = starts[cluster];
    starts[cluster] = total;
    total += size;
  }
  for (let index = 0; index < count; index++) {
    const first = borderAt(borders, index).first;
    sorted[starts[first]] = borders[index];
    starts[first] += 1;
  }
  const latest = starts;
  latest.clear(clusters);
  let pooled = 0;
  for (let index = 0, first = -1, firstPlace = 0; index < count; index++) {
    const border = borderAt(sorted, index);
    firstPlace = select<i32>(firstPlace, pooled, border.first === first);
    first = border.first;
    const place = latest[border.second] - 1;
    if (place >= firstPlace) {
      borderAt(borders, place).vote += border.vote;
      borderAt(borders, place).length += border.length;
    } else {
      borders[pooled++] = sorted[index];
      latest[border.second] = pooled;
    }
  }
  merging.borderCount = pooled;
}

/** Makes each cluster its own root. */
export function startMerging(merging: Merging): void {
  for (let cluster = 0; cluster < merging.clusterCount; cluster++) merging.parents[cluster] = 2 * cluster;
  poolBorders(merging);
}

/** Numbers the roots and lists them. Each cluster's entry is twice its root's number, plus its flip. */
export function numberRoots(merging: Merging, entries: Integers, roots: Integers): i32 {
  let count = 0;
  for (let cluster = 0; cluster < merging.clusterCount; cluster++) {
    const parent = merging.parents[cluster];
    if (parent >> 1 === cluster) roots[count] = cluster;
    entries[cluster] = parent >> 1 === cluster ? 2 * count++ : entries[parent >> 1] ^ (parent & 1);
  }
  return count;
}
