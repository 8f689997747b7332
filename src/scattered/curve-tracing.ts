import { type Chain, distance, type Point } from "./curve-chains.ts";

/** The least and the most cells across the extent of the data. */
const COARSEST = 400;
const FINEST = 8000;
/** Nodes are numbered by column + ROW × row; this leaves room for the band around the data. */
const ROW = 4 * FINEST;

/** Marching squares through the cells near some chains, so that the curve ends where the points end. */
export function traceZeroSet(evaluate: (points: number[]) => Float64Array, chains: Chain[], extent: number): Chain[] {
  const links = chains.flatMap(({ points, closed }) =>
    points.slice(closed ? 0 : 1).map((point, at): [Point, Point] => [points.at(closed ? at - 1 : at) ?? point, point]),
  );
  const typical = links.map(([a, b]) => distance(a, b)).sort((a, b) => a - b)[links.length >> 1];
  const cell = Math.min(Math.max(typical / 2, extent / FINEST), extent / COARSEST);
  const origin = links[0][0].map((value) => value - (cell * ROW) / 2);
  const placeOf = (node: number): Point => [origin[0] + cell * (node % ROW), origin[1] + cell * Math.floor(node / ROW)];

  const cells = new Set<number>();
  for (const [a, b] of links) {
    const length = distance(a, b) / cell;
    for (let step = 0; step <= Math.ceil(length); step++) {
      const share = step / Math.ceil(length);
      const [column, row] = [0, 1].map((axis) =>
        Math.floor((a[axis] + share * (b[axis] - a[axis]) - origin[axis]) / cell),
      );
      // A curve bulges most from the middle of its chord.
      const reach = 2 + Math.round(length * share * (1 - share));
      for (let up = -reach; up <= reach; up++) {
        for (let right = -reach; right <= reach; right++) cells.add(column + right + ROW * (row + up));
      }
    }
  }
  const cornersOf = (node: number): number[] => [node, node + 1, node + 1 + ROW, node + ROW];
  const nodes = [...new Set([...cells].flatMap(cornersOf))];
  const values = evaluate(nodes.flatMap(placeOf));
  const valueAt = new Map(nodes.map((node, at) => [node, values[at]]));

  // A crossing is named by the sum of its edge's two nodes and the edge's direction.
  const places = new Map<number, Point>();
  const following = new Map<number, number>();
  for (const node of cells) {
    const corners = cornersOf(node);
    const crossings = corners.flatMap((from, side) => {
      const to = corners[(side + 1) % 4];
      const [start, end] = [valueAt.get(from) ?? 0, valueAt.get(to) ?? 0];
      if (start < 0 === end < 0) return [];
      const [a, b, share] = [placeOf(from), placeOf(to), start / (start - end)];
      const name = 2 * (from + to) + (side % 2);
      places.set(name, [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]);
      return [{ name, leaves: start < 0 }];
    });
    // From where the cell's rim leaves the inside to where it next enters it, the inside is on the left.
    for (const [at, { name, leaves }] of crossings.entries()) {
      if (leaves) following.set(name, crossings[(at + 1) % crossings.length].name);
    }
  }
  return joinCrossings(following, places).filter(({ points }) => points.length > typical / cell);
}

function joinCrossings(following: Map<number, number>, places: Map<number, Point>): Chain[] {
  const followed = new Set(following.values());
  const names = [...following.keys()];
  const curves: Chain[] = [];
  for (const start of [...names.filter((name) => !followed.has(name)), ...names]) {
    const points: Point[] = [];
    for (let name: number | undefined = start; name !== undefined; name = following.get(name)) {
      const place = places.get(name);
      if (!place) break;
      points.push(place);
      places.delete(name);
    }
    if (points.length > 0) curves.push({ points, closed: followed.has(start) });
  }
  return curves;
}
