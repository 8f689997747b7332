import type { Mesh } from "../../src/mesh/mesh.ts";
import { serve } from "../engine/remote.ts";
import { type Aim, firstHit } from "./ray.ts";
import { boundsOf, type Pixel, type Projection, type Rectangle, ScreenIndex } from "./screen-index.ts";

/** Up to this many points, one index of the whole screen serves until the view changes. */
const WHOLE_SCREEN_POINTS = 1_000_000;
const PICK_RADIUS = 12;

interface Query {
  projection: Projection;
  /** Changes whenever the projection does. */
  key: string;
}

let cached: { key: string; index: ScreenIndex } | null = null;

function indexFor({ projection, key }: Query, bounds: Rectangle): ScreenIndex {
  if (projection.removed.length > WHOLE_SCREEN_POINTS) return new ScreenIndex(projection, bounds);
  if (cached?.key !== key) {
    cached = { key, index: new ScreenIndex(projection, [0, 0, projection.width, projection.height]) };
  }
  return cached.index;
}

const methods = {
  hit: ({ mesh, aim }: { mesh: Pick<Mesh, "positions" | "triangles">; aim: Aim }) => firstHit(mesh, aim),
  inside: (query: Query & { outline: Pixel[] }) => indexFor(query, boundsOf(query.outline)).inside(query.outline),
  pick(query: Query & { pixel: Pixel }) {
    const [x, y] = query.pixel;
    const bounds: Rectangle = [x - PICK_RADIUS, y - PICK_RADIUS, x + PICK_RADIUS, y + PICK_RADIUS];
    return indexFor(query, bounds).pick(query.pixel, PICK_RADIUS);
  },
};

export type PickerMethods = typeof methods;

serve(methods);
