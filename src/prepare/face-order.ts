// Broken meshes have faces that are turned over. Neighbours across an edge say which.

/** For each vertex, the first that has the same position. */
function weld(positions: Float64Array): Uint32Array {
  const order = Uint32Array.from({ length: positions.length / 3 }, (_, vertex) => vertex);
  const compare = (a: number, b: number): number =>
    positions[3 * a] - positions[3 * b] ||
    positions[3 * a + 1] - positions[3 * b + 1] ||
    positions[3 * a + 2] - positions[3 * b + 2];
  order.sort((a, b) => compare(a, b) || a - b);
  const firsts = new Uint32Array(order.length);
  for (const [rank, vertex] of order.entries())
    firsts[vertex] = rank > 0 && compare(vertex, order[rank - 1]) === 0 ? firsts[order[rank - 1]] : vertex;
  return firsts;
}

const following = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

/** For the edge that starts at each corner: the only other corner that starts the same edge, either way, or −1. */
function pairEdges(corners: Uint32Array, vertexCount: number): Int32Array {
  const low = (corner: number): number => Math.min(corners[corner], corners[following(corner)]);
  const high = (corner: number): number => Math.max(corners[corner], corners[following(corner)]);
  const starts = new Uint32Array(vertexCount + 1);
  for (let corner = 0; corner < corners.length; corner++) starts[low(corner) + 1]++;
  for (let vertex = 0; vertex < vertexCount; vertex++) starts[vertex + 1] += starts[vertex];
  const [sorted, next] = [new Uint32Array(corners.length), starts.slice()];
  for (let corner = 0; corner < corners.length; corner++) sorted[next[low(corner)]++] = corner;
  const partners = new Int32Array(corners.length).fill(-1);
  const [seenFrom, seenAt] = [new Int32Array(vertexCount).fill(-1), new Int32Array(vertexCount)];
  for (const corner of sorted) {
    const end = high(corner);
    if (seenFrom[end] !== low(corner)) {
      seenFrom[end] = low(corner);
      seenAt[end] = corner;
    } else if (seenAt[end] >= 0 && partners[seenAt[end]] < 0) {
      partners[corner] = seenAt[end];
      partners[seenAt[end]] = corner;
    } else if (seenAt[end] >= 0) {
      partners[partners[seenAt[end]]] = -1;
      partners[seenAt[end]] = -1;
      seenAt[end] = -1;
    }
  }
  return partners;
}

/** 1 or −1 for each face, so that connected faces agree, and face as most of their area did. */
export function turnsOfFaces(positions: Float64Array, faces: Uint32Array, areas: Float64Array): Int8Array {
  const firsts = weld(positions);
  const corners = faces.map((vertex) => firsts[vertex]);
  const partners = pairEdges(corners, firsts.length);
  const [turns, queue] = [new Int8Array(areas.length), new Uint32Array(areas.length)];
  for (let seed = 0; seed < areas.length; seed++) {
    if (turns[seed] !== 0) continue;
    [turns[seed], queue[0]] = [1, seed];
    let [queued, balance] = [1, 0];
    for (let taken = 0; taken < queued; taken++) {
      const face = queue[taken];
      balance += turns[face] * areas[face];
      for (let corner = 3 * face; corner < 3 * face + 3; corner++) {
        const other = Math.floor(partners[corner] / 3);
        if (other < 0 || turns[other] !== 0) continue;
        turns[other] = corners[partners[corner]] === corners[corner] ? -turns[face] : turns[face];
        queue[queued++] = other;
      }
    }
    if (balance < 0) for (const face of queue.subarray(0, queued)) turns[face] *= -1;
  }
  return turns;
}
