import { Vector3 } from "three";
import type { Mesh } from "../../src/mesh/mesh.ts";
import type { Vector3 as Triple } from "../../src/vector.ts";
import { samplePoints } from "../view/extent.ts";
import { showMesh, showPoints, viewer } from "./display.ts";
import { result, scan, unseen } from "./store.ts";

/** Where a place in the scan's coordinates is drawn. */
export function drawnPlace([x, y, z]: number[]): Triple {
  return new Vector3(x, y, z).sub(new Vector3(...(scan.value?.drawn.origin ?? [0, 0, 0]))).toArray();
}

export function drawnSample({ positions, origin }: Mesh): Triple[] {
  return samplePoints(positions, undefined, 10_000).map((point) =>
    drawnPlace(point.map((value, axis) => value + origin[axis])),
  );
}

/** The mesh, if it is shown without the points. */
export function meshAlone() {
  return showMesh.value && !showPoints.value ? result.value?.mesh : undefined;
}

/** Fills the view with what is shown, seen from `direction` or else from where the camera is now. */
export function frameAll(direction?: number[]): void {
  if (!scan.value) return;
  const mesh = meshAlone();
  const sample = mesh ? drawnSample(mesh) : samplePoints(scan.value.drawn.positions, unseen.value);
  viewer.value?.frame(sample, direction);
}

/** Turns the view so that a place in the scan's coordinates is on the near side. */
export function faceToward(place: number[]): void {
  if (!viewer.value) return;
  frameAll();
  const { stage, rig } = viewer.value;
  const outward = stage.localToWorld(new Vector3(...drawnPlace(place))).sub(rig.controls.target);
  if (outward.length() < 0.1) return;
  // Seen aslant, a place shows beside its surroundings, and the view never looks straight along up.
  const aslant = rig.camera.position.clone().sub(rig.controls.target).projectOnPlane(outward).setLength(1.2);
  frameAll(outward.normalize().add(aslant).toArray());
}
