// Which way is up in the view.
import { computed } from "@preact/signals";
import { Matrix4, Quaternion, Vector3 } from "three";
import { UP_AXES, type UpAxis } from "../../host/protocol/settings.ts";
import type { Vector3 as Triple } from "../../src/vector.ts";
import { extentOf, samplePoints } from "../view/extent.ts";
import { uprightTurn } from "../view/upright.ts";
import { onTable, up } from "./display.ts";
import { prefer, preferences } from "./session.ts";
import { findings, result, type Scan, scan, unseen } from "./store.ts";

/** Survey formats and flat scans have Z up; objects from graphics tools mostly have Y up. */
export function guessUp({ format, sample, cloud, parts, drawn: { origin, half } }: Scan): UpAxis {
  // A depth camera stands at the origin and looks along Z.
  if (format === "pcd" && cloud.scans?.[0]?.position.every((value) => value === 0) && origin[2] > half[2]) return "-y";
  if (sample) return parts.length > 1 ? "y" : "z";
  if (half[2] < 0.35 * Math.min(half[0], half[1])) return "z";
  return preferences.value.upAxes[format] ?? (["ply", "obj", "off", "pcd"].includes(format) ? "y" : "z");
}

/** Up from the table or floor that the object stands on, if one is known. */
export const tableNormal = computed(() => findings.value.level ?? result.value?.report.base?.normal);
export const standsOnTable = computed(() => onTable.value && tableNormal.value !== undefined);

/** As text, so that finding the same table again does not move the camera. */
const turn = computed(() =>
  uprightTurn(up.value, onTable.value ? tableNormal.value : undefined)
    .toArray()
    .join(),
);
export const upright = computed(() => new Quaternion().fromArray(turn.value.split(",").map(Number)));

export const worldToDrawn = computed(() => {
  const size = new Vector3().setScalar(scan.value?.drawn.radius ?? 1);
  return new Matrix4().compose(new Vector3(), upright.value.clone().invert(), size);
});

/** The scan's axis that is nearest to the view's up. */
export const upAxis = computed(() => {
  const direction = new Vector3(0, 1, 0).applyQuaternion(upright.value.clone().invert()).toArray();
  const sizes = direction.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  return (direction[axis] < 0 ? (["-x", "-y", "-z"] as const) : (["x", "y", "z"] as const))[axis];
});

/** Where the view has a drawn position. */
export function inWorld(drawn: Triple): Triple {
  return new Vector3(...drawn)
    .applyQuaternion(upright.value)
    .divideScalar(scan.value?.drawn.radius ?? 1)
    .toArray();
}

/** A few of the points where the view has them, from which the floor and the clip box take their size. */
export const worldSample = computed((): Triple[] => {
  if (!scan.value) return [];
  return samplePoints(scan.value.drawn.positions, unseen.peek(), 4000).map(inWorld);
});

/** Half the scan's width, depth and height as it stands in the view. */
export const uprightHalf = computed((): Triple => {
  const [width, height, depth] = extentOf(worldSample.value).half.map((half) => half * (scan.value?.drawn.radius ?? 0));
  return [width || 0, depth || 0, height || 0];
});

/** Goes through the axes, and then to the table. */
export function switchUp(): void {
  if (tableNormal.value && !onTable.value && up.value === UP_AXES.at(-1)) {
    onTable.value = true;
    return;
  }
  up.value = UP_AXES[standsOnTable.value ? 0 : (UP_AXES.indexOf(up.value) + 1) % UP_AXES.length];
  if (tableNormal.value) onTable.value = false;
  if (scan.value && !scan.value.sample)
    prefer({ upAxes: { ...preferences.value.upAxes, [scan.value.format]: up.value } });
}
