/** A ball in the cloud's coordinates. */
export type Place = [x: number, y: number, z: number, radius: number];

const MOST_PLACES = 64;

/** A few of the balls that cover most of the others' centres, the widest first. */
export function worstPlaces(places: Place[]): Place[] {
  const kept: Place[] = [];
  for (const place of places.toSorted((a, b) => b[3] - a[3])) {
    const isCovered = kept.some(
      ([x, y, z, radius]) => Math.hypot(place[0] - x, place[1] - y, place[2] - z) < 0.7 * radius,
    );
    if (!isCovered && kept.push(place) === MOST_PLACES) break;
  }
  return kept;
}
