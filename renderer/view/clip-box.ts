import { Matrix4, Vector3 } from "three";
import type { Vector3 as Triple } from "../../src/vector.ts";
import { type Extent, extentOf } from "./extent.ts";

/** An upright box. Its sides are shares, from 0 to 1, of the scan's extent along the box's own axes. */
export interface ClipBox {
  low: Triple;
  high: Triple;
  /** Radians about the world's up. */
  turn: number;
}

/** The box starts this much wider than the scan, so that it cuts no outer wall. */
const MARGIN = 1.06;
const THINNEST = 0.01;

function turnedExtent(world: Triple[], turn: number): Extent {
  const [cosine, sine] = [Math.cos(turn), Math.sin(turn)];
  return extentOf(world.map(([x, y, z]) => [cosine * x - sine * z, y, sine * x + cosine * z]));
}

/** A box around the points, turned to follow their walls if that makes it clearly smaller. */
export function boxAround(world: Triple[]): ClipBox {
  const areas = Array.from({ length: 90 }, (_, step) => {
    const { half } = turnedExtent(world, ((step - 45) * Math.PI) / 180);
    return half[0] * half[2];
  });
  const least = Math.min(...areas);
  const turn = least < 0.9 * areas[45] ? ((areas.indexOf(least) - 45) * Math.PI) / 180 : 0;
  return { low: [0, 0, 0], high: [1, 1, 1], turn };
}

/** From the shares of a box with this turn to the world. */
export function sharesToWorld(world: Triple[], turn: number): Matrix4 {
  const { centre, half } = turnedExtent(world, turn);
  const size = new Vector3(...half).multiplyScalar(2 * MARGIN).addScalar(0.02 * Math.max(...half) || 1);
  const corner = new Vector3(...centre).addScaledVector(size, -0.5);
  return new Matrix4().makeRotationY(turn).multiply(new Matrix4().makeTranslation(corner).scale(size));
}

/** From the cube between -1 and 1 to the box's shares. */
export function cubeToShares({ low, high }: ClipBox): Matrix4 {
  const half = new Vector3(...high).sub(new Vector3(...low)).multiplyScalar(0.5);
  return new Matrix4().makeTranslation(half.clone().add(new Vector3(...low))).scale(half);
}

/** The box with one side moved, but never past the opposite one. */
export function withSide(box: ClipBox, side: "low" | "high", axis: number, share: number): ClipBox {
  const [least, most] = side === "low" ? [0, box.high[axis] - THINNEST] : [box.low[axis] + THINNEST, 1];
  return { ...box, [side]: box[side].with(axis, Math.min(Math.max(share, least), most)) };
}
