/** The length of each symbol's code. There must be at least two symbols. */
export function huffmanLengths(counts: Uint32Array, longest: number): number[] {
  const size = counts.length;
  const symbols = [...counts.keys()].sort((one, other) => counts[one] - counts[other]);
  // Rare symbols are counted as ever more common, until their codes are short enough.
  for (let floor = 1; ; floor *= 4) {
    // The leaves and then the branches, each in order of weight, so the lightest is at the head of one or the other.
    const weights = symbols.map((symbol) => Math.max(counts[symbol], floor));
    const parents = new Int32Array(2 * size - 1);
    for (let leaf = 0, branch = size, parent = size; parent < parents.length; parent++) {
      let weight = 0;
      for (let child = 0; child < 2; child++) {
        const lightest = leaf < size && (branch === parent || weights[leaf] <= weights[branch]) ? leaf++ : branch++;
        parents[lightest] = parent;
        weight += weights[lightest];
      }
      weights.push(weight);
    }
    const depths = new Int32Array(parents.length);
    for (let node = parents.length - 2; node >= 0; node--) depths[node] = depths[parents[node]] + 1;
    if (depths.some((depth) => depth > longest)) continue;
    const lengths = symbols.map(() => 0);
    for (let leaf = 0; leaf < size; leaf++) lengths[symbols[leaf]] = depths[leaf];
    return lengths;
  }
}

/** The canonical codes of these lengths, each with its first bit lowest, as deflate writes them. */
export function huffmanCodes(lengths: number[]): number[] {
  const codes = lengths.map(() => 0);
  for (let length = 1, next = 0, longest = Math.max(...lengths); length <= longest; length++, next *= 2) {
    for (let symbol = 0; symbol < lengths.length; symbol++) {
      if (lengths[symbol] !== length) continue;
      for (let bit = 0; bit < length; bit++) codes[symbol] |= ((next >> bit) & 1) << (length - 1 - bit);
      next++;
    }
  }
  return codes;
}
