/** The classes of LAS that mean something here. */
export const CLASSES = { unclassified: 1, ground: 2, lowNoise: 7, keyPoint: 8, highNoise: 18 } as const;

/** A model key-point is a point of the ground that was picked out because its shape depends on it. */
export function isGround(kind: number): boolean {
  return kind === CLASSES.ground || kind === CLASSES.keyPoint;
}

export function isNoise(kind: number): boolean {
  return kind === CLASSES.lowNoise || kind === CLASSES.highNoise;
}

/** Classes 0 and 1 both mean that nobody has said what the point is. */
export function isUnclassified(kind: number): boolean {
  return kind <= CLASSES.unclassified;
}
