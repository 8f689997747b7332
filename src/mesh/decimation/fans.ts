/** The triangles around each vertex: those of vertex v are `triangles[starts[v]]` up to `triangles[starts[v + 1]]`. */
export interface Fans {
  starts: Uint32Array;
  triangles: Uint32Array;
}

export function fansOf(indices: Uint32Array, vertices: number): Fans {
  const starts = new Uint32Array(vertices + 1);
  for (let corner = 0; corner < indices.length; corner++) starts[indices[corner]]++;
  for (let vertex = 1; vertex <= vertices; vertex++) starts[vertex] += starts[vertex - 1];
  const triangles = new Uint32Array(indices.length);
  for (let corner = indices.length - 1; corner >= 0; corner--) triangles[--starts[indices[corner]]] = corner / 3;
  return { starts, triangles };
}

/** The vertex that comes `steps` corners after `vertex`, going counter-clockwise round one of its triangles. */
export function cornerAfter(indices: Uint32Array, triangle: number, vertex: number, steps: 1 | 2): number {
  const first = 3 * triangle;
  const corner = indices[first] === vertex ? 0 : indices[first + 1] === vertex ? 1 : 2;
  return indices[first + ((corner + steps) % 3)];
}

/** Whether a triangle runs along the edge from `from` to `to`. An edge that only one way is run along is on a rim. */
export function hasHalfEdge(indices: Uint32Array, fans: Fans, from: number, to: number): boolean {
  for (let slot = fans.starts[to]; slot < fans.starts[to + 1]; slot++) {
    if (cornerAfter(indices, fans.triangles[slot], to, 2) === from) return true;
  }
  return false;
}
