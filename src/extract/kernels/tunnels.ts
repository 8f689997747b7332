// Removes tunnels and bridges too narrow for the points to have shown, by cutting round each and capping both ends.

import { Floats, reserve } from "../../compute/kernels/memory";
import { plus, scaled, splat, squaredDistance } from "../../compute/kernels/vector";
import { Homology, previousCorner } from "../../mesh/kernels/homology";
import { Mesh, storeTriple, vertexOf } from "../../mesh/kernels/mesh";
import { beginClosest, closest } from "../../spatial/kernels/closest";
import { Tree } from "../../spatial/kernels/tree";

const MOST_REACHED = 256;
const LONGEST_LOOP = 32;

// For each vertex that the search has reached: the half-edge it came by, from which entry, how far, and the labels so far.
const reached = reserve<i32>(MOST_REACHED + 4);
const arrivals = reserve<i32>(MOST_REACHED);
const parents = reserve<i32>(MOST_REACHED);
const lengths = reserve<f32>(MOST_REACHED);
const sums = reserve<i32>(MOST_REACHED);
/** The half-edges of the loop that was found, in order. */
const loop = reserve<i32>(2 * MOST_REACHED);
/** The loops that have been cut, as labels with distinct highest bits. A loop that they add up to would sever a part. */
const basis = reserve<i32>(32);

/** What is left of a loop's label beyond the loops that have been cut. */
function remainder(label: i32): i32 {
  while (label !== 0 && basis[clz(label)] !== 0) label ^= basis[clz(label)];
  return label;
}

/**
 * Cuts handles whose girth is under `girth` reaches, narrowest first, and returns how many. The mesh grows by at most
 * `room` vertices and triangles. `keys` must be 1 for each vertex, and become 0 round each cut.
 */
export function cutTunnels(
  homology: Homology,
  points: Tree,
  reaches: Floats,
  girth: f32,
  room: i32,
  keys: Floats,
): i32 {
  const mesh = homology.mesh;
  const edges = 3 * mesh.triangleCount;
  const most = mesh.triangleCount + room - 2 * LONGEST_LOOP;
  let cuts = 0;
  basis.clear(32);
  beginClosest();
  for (let third = 1; third <= 3; third++) {
    // Every loop round a handle has a labelled edge.
    for (let edge = 0; edge < edges && mesh.triangleCount < most && cuts < 16; edge++) {
      const vertex = mesh.triangles[edge];
      if (homology.labels[edge] === 0 || homology.twins[edge] < edge || keys[vertex] === 0) continue;
      const limit = (girth * f32(third) * reaches[closest(points, vertexOf(mesh, vertex))]) / 3;
      const size = findLoop(homology, vertex, limit, keys);
      if (size === 0) continue;
      cutAlongLoop(homology, size, keys);
      cuts++;
    }
  }
  return cuts;
}

/** Where a vertex is among the first `count` reached, or `count` if it is not. Most are among the latest. */
function entryOf(vertex: i32, count: i32): i32 {
  reached.setLanes(count, i32x4.splat(-1));
  for (let first = (count - 1) & ~3; first >= 0; first -= 4) {
    const matches = i32x4.bitmask(i32x4.eq(reached.lanes(first), i32x4.splat(vertex)));
    if (matches !== 0) return first + ctz(matches);
  }
  return count;
}

/** Searches outward until two paths meet round a handle. Returns the loop's size, or 0. */
function findLoop(homology: Homology, start: i32, limit: f32, keys: Floats): i32 {
  const mesh = homology.mesh;
  reached[0] = start;
  lengths[0] = 0;
  sums[0] = 0;
  for (let entry = 0, count = 1; entry < count; entry++) {
    if (lengths[entry] * 2 > limit) continue;
    const first = homology.corners[reached[entry]];
    let edge = first;
    do {
      const head = mesh.triangles[homology.twins[edge]];
      const length = lengths[entry] + sqrt<f32>(squaredDistance(vertexOf(mesh, reached[entry]), vertexOf(mesh, head)));
      const sum = sums[entry] ^ homology.labels[edge];
      const other = entryOf(head, count);
      if (other < count) {
        const label = remainder(sum ^ sums[other]);
        const size = label !== 0 && length + lengths[other] < limit ? traceLoop(homology, entry, edge, other) : 0;
        if (size > 0) {
          basis[clz(label)] = label;
          return size;
        }
      } else if (count < MOST_REACHED && keys[head] !== 0) {
        reached[count] = head;
        arrivals[count] = edge;
        parents[count] = entry;
        lengths[count] = length;
        sums[count++] = sum;
      }
      edge = homology.twins[previousCorner(edge)];
    } while (edge !== first);
  }
  return 0;
}

/** Fills `loop` from where the two paths part: down to `near`, across `edge`, and back up from `far`. */
function traceLoop(homology: Homology, near: i32, edge: i32, far: i32): i32 {
  let fork = near;
  let down = 0;
  for (let other = far; fork !== other; ) {
    if (other > fork) other = parents[other];
    else {
      fork = parents[fork];
      down++;
    }
  }
  for (let place = down - 1; place >= 0; place--, near = parents[near]) loop[place] = arrivals[near];
  let size = down;
  loop[size++] = edge;
  for (; far !== fork; far = parents[far]) loop[size++] = homology.twins[arrivals[far]];
  return size <= LONGEST_LOOP ? size : 0;
}

function addVertex(mesh: Mesh, position: v128, like: i32, keys: Floats): i32 {
  storeTriple(mesh.positions, mesh.vertexCount, position);
  storeTriple(mesh.normals, mesh.vertexCount, mesh.normals.lanes(3 * like));
  keys[mesh.vertexCount] = 0;
  return mesh.vertexCount++;
}

/** Gives the triangles on the loop's left their own copies of its vertices, and closes both sides with a fan. */
function cutAlongLoop(homology: Homology, size: i32, keys: Floats): void {
  const mesh = homology.mesh;
  const copies = mesh.vertexCount;
  let sum = splat(0);
  for (let place = 0; place < size; place++) {
    const vertex = mesh.triangles[loop[place]];
    reached[place] = vertex;
    keys[vertex] = 0;
    sum = plus(sum, vertexOf(mesh, vertex));
    const copy = addVertex(mesh, vertexOf(mesh, vertex), vertex, keys);
    const incoming = loop[(place + size - 1) % size];
    for (let corner = loop[place]; ; corner = homology.twins[previousCorner(corner)]) {
      mesh.triangles[corner] = copy;
      if (previousCorner(corner) === incoming) break;
    }
  }
  const left = addVertex(mesh, scaled(sum, 1 / f32(size)), copies, keys);
  const right = addVertex(mesh, scaled(sum, 1 / f32(size)), copies, keys);
  for (let place = 0; place < size; place++) {
    const next = (place + 1) % size;
    const corners = mesh.triangles.from(3 * (mesh.triangleCount + 2 * place));
    corners.setLanes(0, i32x4(copies + next, copies + place, left, reached[place]));
    corners[4] = reached[next];
    corners[5] = right;
  }
  mesh.triangleCount += 2 * size;
}
