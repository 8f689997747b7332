/** An edge that no triangle runs back along. */
export const RIM = -1;
/** An edge that several triangles run back along, or that another runs along in the same direction. */
export const TANGLED = -2;

/** The corner that follows another round its triangle. The edge between them is named by the first. */
export function nextCorner(corner: number): number {
  return corner % 3 === 2 ? corner - 2 : corner + 1;
}

/** For each edge of each triangle, the edge that runs the other way, or RIM or TANGLED. */
export function findOpposites(triangles: Uint32Array | Int32Array, vertexCount: number): Int32Array {
  // Edges wait in a list at their lower vertex, which is linked through `earlier`.
  const latest = new Int32Array(vertexCount).fill(-1);
  const earlier = new Int32Array(triangles.length);
  const opposites = new Int32Array(triangles.length).fill(RIM);
  for (let edge = 0; edge < triangles.length; edge++) {
    const tail = triangles[edge];
    const head = triangles[nextCorner(edge)];
    const low = Math.min(tail, head);
    const high = Math.max(tail, head);
    let other = latest[low];
    while (other >= 0 && triangles[other] !== high && triangles[nextCorner(other)] !== high) other = earlier[other];
    if (other < 0) {
      earlier[edge] = latest[low];
      latest[low] = edge;
    } else if (opposites[other] === RIM && triangles[other] === head) {
      opposites[other] = edge;
      opposites[edge] = other;
    } else {
      if (opposites[other] >= 0) opposites[opposites[other]] = TANGLED;
      opposites[other] = opposites[edge] = TANGLED;
    }
  }
  return opposites;
}
