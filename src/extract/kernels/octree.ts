// The sparse grid: an octree whose leaves are blocks of 8³ cells. A block of level l has cells of 2^l grid units, and
// blocks that touch differ by one level at most. Places are whole numbers of grid units, x, y, z in a register.

import { Bytes, Integers, Optional, Span, Vectors } from "../../compute/kernels/memory";
import { minus, plus, scaled, spareOf, splatSpare, withSpare } from "../../compute/kernels/vector";

export const BLOCK = 8;
/** Words in a set of a block's cells. Cell (x, y, z) is bit x + 8y + 64z. */
export const CELL_WORDS = 16;

@unmanaged
export class Octree {
  count: i32;
  capacity: i32;
  rootLevel: i32;
  /** The size of a grid unit, and where the grid's corner stands. */
  unit: f32;
  x: f32;
  y: f32;
  z: f32;
  /** For each node, the first of its eight children, or 0. */
  children: Integers;
  /** For each node, its low corner, with its level in the spare lane. */
  corners: Vectors;
  /** For each node, the cells that have been meshed and then those that wait. */
  cells: Optional<Integers>;
  isWaiting: Optional<Bytes>;
  /** The two corners of a box in space. The surface is followed no further than two blocks beyond it. */
  window: Optional<Vectors>;
}

export function levelOf(octree: Octree, node: i32): i32 {
  return i32x4.extract_lane(octree.corners[node], 3);
}

export function gridToSpace(octree: Octree, place: v128): v128 {
  return withSpare(plus(f32x4(octree.x, octree.y, octree.z, 0), scaled(f32x4.convert_i32x4_s(place), octree.unit)), 0);
}

function spaceToGrid(octree: Octree, point: v128): v128 {
  return i32x4.trunc_sat_f32x4_s(
    f32x4.floor(scaled(minus(point, f32x4(octree.x, octree.y, octree.z, 0)), 1 / octree.unit)),
  );
}

/** Whether a place lies in the cube of `size` units whose low corner is 0. */
function isWithin(place: v128, size: i32): bool {
  return (i32x4.bitmask(i32x4.lt_u(place, i32x4.splat(size))) & 7) === 7;
}

function childAt(place: v128, level: i32): i32 {
  return i32x4.bitmask(i32x4.shl(place, 29 - level)) & 7;
}

/** The node of a level that holds a place, or the larger leaf that does; −1 outside the grid. */
export function nodeAt(octree: Octree, place: v128, level: i32): i32 {
  if (!isWithin(place, BLOCK << octree.rootLevel)) return -1;
  const children = octree.children;
  let node = 0;
  for (let depth = octree.rootLevel; depth > level && children[node] !== 0; depth--) {
    node = children[node] + childAt(place, depth);
  }
  return node;
}

function offsetOf(child: i32): v128 {
  return i32x4(child & 1, (child >> 1) & 1, child >> 2, 0);
}

/** Makes sure that the node of a level at a place exists. */
function reach(octree: Octree, place: v128, level: i32): void {
  for (let node = nodeAt(octree, place, level); node >= 0 && levelOf(octree, node) > level; ) {
    if (!splitNode(octree, node)) return;
    node = octree.children[node] + childAt(place, levelOf(octree, node));
  }
}

function splitNode(octree: Octree, node: i32): bool {
  const first = octree.count;
  octree.count += 8;
  if (octree.count > octree.capacity) return false;
  const level = levelOf(octree, node);
  const corner = octree.corners[node];
  octree.children[node] = first;
  for (let child = 0; child < 8; child++) {
    octree.children[first + child] = 0;
    octree.corners[first + child] = i32x4.replace_lane(
      i32x4.add(corner, i32x4.shl(offsetOf(child), level + 2)),
      3,
      level - 1,
    );
  }
  // The node's eight diagonal neighbours have between them the parents of all 26.
  for (let child = 0; child < 8; child++) {
    const step = i32x4.sub(i32x4.shl(offsetOf(child), 1), i32x4.splat(1));
    reach(octree, i32x4.add(corner, i32x4.shl(step, level + 3)), level);
  }
  return octree.count <= octree.capacity;
}

/**
 * Refines around each ball to `levels[ball >> 4]`, or less if its radius would be more than `widest` cells.
 * Returns false if the octree's capacity is too small.
 */
export function refineAround(octree: Octree, balls: Vectors, count: i32, levels: Bytes, widest: f32): bool {
  octree.count = 1;
  octree.children[0] = 0;
  octree.corners[0] = i32x4(0, 0, 0, octree.rootLevel);
  let doneLow = i32x4.splat(-1);
  let doneHigh = doneLow;
  let doneLevel = -1;
  for (let index = 0; index < count && octree.count <= octree.capacity; index++) {
    const ball = balls[index];
    let level: i32 = levels[index >> 4];
    while (spareOf(ball) > widest * octree.unit * f32(1 << level) && level < octree.rootLevel - 1) level++;
    // In units of the blocks' parents, since splitting one makes all eight.
    const low = i32x4.shr_s(spaceToGrid(octree, minus(ball, splatSpare(ball))), level + 4);
    const high = i32x4.shr_s(spaceToGrid(octree, plus(ball, splatSpare(ball))), level + 4);
    if (level === doneLevel && !(i32x4.bitmask(v128.or(i32x4.lt_s(low, doneLow), i32x4.gt_s(high, doneHigh))) & 7))
      continue;
    for (let z = i32x4.extract_lane(low, 2); z <= i32x4.extract_lane(high, 2); z++) {
      for (let y = i32x4.extract_lane(low, 1); y <= i32x4.extract_lane(high, 1); y++) {
        for (let x = i32x4.extract_lane(low, 0); x <= i32x4.extract_lane(high, 0); x++) {
          reach(octree, i32x4.shl(i32x4(x, y, z, 0), level + 4), level);
        }
      }
    }
    doneLow = low;
    doneHigh = high;
    doneLevel = level;
  }
  return octree.count <= octree.capacity;
}

/** Asks for the cell that holds a place to be meshed. Any thread may. */
export function requestCell(octree: Octree, place: v128): void {
  const node = nodeAt(octree, place, 0);
  if (node < 0) return;
  const local = v128.and(i32x4.shr_s(place, levelOf(octree, node)), i32x4.splat(7));
  const cell = i32x4.extract_lane(local, 0) + 8 * i32x4.extract_lane(local, 1) + 64 * i32x4.extract_lane(local, 2);
  const words = octree.cells.from(2 * CELL_WORDS * node + (cell >> 5));
  if ((words[0] | words[CELL_WORDS]) & (1 << cell)) return;
  atomic.or<i32>(words.address(CELL_WORDS), 1 << cell);
  octree.isWaiting[node] = 1;
}

export function requestSeeds(start: i32, end: i32, octree: Octree, seeds: Vectors): void {
  for (let index = start; index < end; index++) requestCell(octree, spaceToGrid(octree, seeds[index]));
}

/** One visit to a block, and the piece of mesh that came of it. 128 bytes, of which the last 64 are the cells asked for. */
@unmanaged
export class Piece {
  node: i32;
  vertexCount: i32;
  triangleCount: i32;
  /** How many of the vertices lie on the block's boundary, where another piece may have them too. */
  seamCount: i32;
  /** Position and support distance, then normal, for each vertex. */
  vertices: Vectors;
  seams: Vectors;
  triangles: Span<u16>;
  firstVertex: i32;
  firstTriangle: i32;

  @inline
  get cells(): Integers {
    return changetype<Integers>(changetype<usize>(this) + 64);
  }
}

const PIECE_BYTES = 128;

export function pieceBytes(): i32 {
  return PIECE_BYTES;
}

export function pieceAt(pieces: Bytes, index: i32): Piece {
  return changetype<Piece>(pieces.address(0) + usize(PIECE_BYTES) * usize(index));
}

function isBeyondWindow(octree: Octree, node: i32): bool {
  const size = i32x4.splat(BLOCK << levelOf(octree, node));
  const low = gridToSpace(octree, i32x4.sub(octree.corners[node], i32x4.shl(size, 1)));
  const high = gridToSpace(octree, i32x4.add(octree.corners[node], i32x4.add(size, i32x4.shl(size, 1))));
  return (i32x4.bitmask(v128.or(f32x4.lt(high, octree.window[0]), f32x4.gt(low, octree.window[1]))) & 7) !== 0;
}

/** Turns what was asked for into pieces, in the octree's own order, from `count` on. Returns the new count. */
export function collectPieces(octree: Octree, node: i32, pieces: Bytes, count: i32): i32 {
  const first = octree.children[node];
  if (first !== 0) {
    for (let child = first; child < first + 8; child++) {
      if (octree.children[child] !== 0 || octree.isWaiting[child]) count = collectPieces(octree, child, pieces, count);
    }
    return count;
  }
  octree.isWaiting[node] = 0;
  if (octree.window.exists && isBeyondWindow(octree, node)) return count;
  const piece = pieceAt(pieces, count);
  const words = octree.cells.from(2 * CELL_WORDS * node);
  let any = i32x4.splat(0);
  for (let word = 0; word < CELL_WORDS; word += 4) {
    const fresh = v128.andnot(words.lanes(CELL_WORDS + word), words.lanes(word));
    piece.cells.setLanes(word, fresh);
    any = v128.or(any, fresh);
  }
  piece.node = node;
  return count + i32(v128.any_true(any));
}

/** Turns the number of pieces at each leaf under a node into the place of its first, from `place` on. */
function placeLeaves(octree: Octree, node: i32, places: Integers, place: i32): i32 {
  const first = octree.children[node];
  if (first === 0) {
    const count = places[node];
    places[node] = place;
    return place + count;
  }
  for (let child = first; child < first + 8; child++) place = placeLeaves(octree, child, places, place);
  return place;
}

/** Copies the pieces in the octree's order, so that what is near in the mesh is near in space. `places` is zeroed. */
export function sortPieces(octree: Octree, pieces: Bytes, count: i32, places: Integers, sorted: Bytes): void {
  for (let index = 0; index < count; index++) places[pieceAt(pieces, index).node] += 1;
  placeLeaves(octree, 0, places, 0);
  for (let index = 0; index < count; index++) {
    const piece = pieceAt(pieces, index);
    memory.copy(changetype<usize>(pieceAt(sorted, places[piece.node])), changetype<usize>(piece), offsetof<Piece>());
    places[piece.node] += 1;
  }
}
