/** What the cell that a place deserves depends on, beyond the place itself. */
export interface CellPolicy {
  /** The noise that was smoothed away. */
  noise: number;
  /** Vertices carry the colours, so a coloured mesh stays fine where it is flat. */
  hasColors: boolean;
  /** Only vertices can find a gap, so an open mesh stays fairly fine too. */
  isOpen: boolean;
}

/** In spacings. Only a thin wall gets a finer one. */
export const FINEST_CELL = 0.6;

/** Near the points' spacing: finer where the surface bends between points, and coarser where it is flat or noisy. */
function automaticCell(spacing: number, curvature: number, slack: number, mostSpacings: number): number {
  const forShape = 0.45 * spacing * (curvature * spacing) ** -0.25;
  // A cell this wide cuts a corner by less than the error that smoothing leaves.
  const forNoise = slack > 0 ? Math.sqrt(slack / curvature) : 0;
  return Math.min(Math.max(forShape, forNoise, FINEST_CELL * spacing), mostSpacings * spacing);
}

/** The finest balls, four numbers each: centre and radius; mean normal and spread; and the samples' lean to one side. */
export interface Balls {
  balls: Float32Array;
  normals: Float32Array;
  leanings: Float32Array;
  /** One number each: 0, or where a solid with creases explains the ball, the width of its thinnest wall. */
  widths: Float32Array | undefined;
  /** Samples in each. */
  size: number;
}

const BALLS_IN_A_LEAF = 16;
/** The mean squared lean of balls on a rim. Among random points it is 0.02. */
const RIM_LEAN = 0.04;
/** A crease gets its own mesh edges, so its ball needs no finer cells than one whose normals spread this much. */
const CREASE_SPREAD = 0.1;
/** A wall is meshed whole if it is this many cells thick, even after they are rounded up. It gets no less, in spacings. */
const CELLS_IN_A_WALL = 2;
const FINEST_FOR_WALLS = 0.15;

/** For each leaf of the balls' tree: the spacing of the points, and the cell that it deserves. */
export function leafDetails(
  { balls, normals, leanings, widths, size }: Balls,
  { noise, hasColors, isOpen }: CellPolicy,
): Float32Array {
  const details = new Float32Array(2 * Math.ceil(balls.length / 4 / BALLS_IN_A_LEAF));
  // A solid bends mostly one way, so the corners that cells cut add up to a loss of volume, and it gets finer ones.
  const slack = (isOpen ? 0.7 : 0.6) * noise;
  for (let leaf = 0; 2 * leaf < details.length; leaf++) {
    const first = 4 * BALLS_IN_A_LEAF * leaf;
    const count = Math.min(BALLS_IN_A_LEAF, (balls.length - first) / 4);
    let inverseRadii = 0;
    let turns = 0;
    let leans = 0;
    let wall = Number.POSITIVE_INFINITY;
    for (let at = first; at < first + 4 * count; at += 4) {
      inverseRadii += 1 / balls[at + 3];
      const width = widths ? widths[at / 4] : 0;
      const turn = width > 0 ? CREASE_SPREAD : normals[at + 3];
      turns += turn * turn;
      if (width > 0 && width < balls[at + 3]) wall = Math.min(wall, width);
      leans += leanings[at] * leanings[at] + leanings[at + 1] * leanings[at + 1] + leanings[at + 2] * leanings[at + 2];
    }
    const radius = count / inverseRadii;
    const spacing = radius * Math.sqrt(Math.PI / size);
    const mostSpacings = hasColors || leans > RIM_LEAN * count ? 1.1 : isOpen ? 1.6 : 2.2;
    details[2 * leaf] = spacing;
    const cell = automaticCell(spacing, Math.sqrt((2 * turns) / count) / radius, slack, mostSpacings);
    const forWalls = Math.max(wall / CELLS_IN_A_WALL, FINEST_FOR_WALLS * spacing);
    details[2 * leaf + 1] = Math.min(cell, forWalls);
  }
  return details;
}
