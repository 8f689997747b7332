/** Up to `limit` rising indices, one from each equal stretch, at places that no period in the data can line up with. */
export function spreadIndices(count: number, limit: number): Uint32Array {
  const indices = new Uint32Array(Math.min(count, limit));
  const stride = count / indices.length;
  for (let index = 0; index < indices.length; index++) {
    const start = Math.floor(index * stride);
    const turns = index * 0.618033988749895;
    indices[index] = start + (turns - Math.floor(turns)) * (Math.floor((index + 1) * stride) - start);
  }
  return indices;
}

/** The value with the given share of the others below it. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return new Float64Array(values).sort()[Math.min(Math.floor(share * values.length), values.length - 1)];
}

/** Up to `limit` points spread evenly over the surface, not over the points, given each one's reach. */
export function sampleByArea(reaches: Float32Array, limit: number): Uint32Array {
  const candidates = spreadIndices(reaches.length, 8 * limit);
  const step = candidates.reduce((sum, point) => sum + reaches[point] * reaches[point], 0) / limit;
  let area = step / 2;
  return candidates.filter((point) => {
    area += reaches[point] * reaches[point];
    const isChosen = area >= step;
    if (isChosen) area %= step;
    return isChosen;
  });
}
