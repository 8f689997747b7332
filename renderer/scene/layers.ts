import { computed } from "@preact/signals";
import { Plane, Vector3 } from "three";
import { spreadIndices } from "../../src/sampling.ts";
import { keptIndices, poseAt } from "../engine/job.ts";
import { cut, layers } from "../state/display.ts";
import { methodLayers, section, showsCloudNormals } from "../state/inspection.ts";
import { draft } from "../state/store.ts";
import { matrixOf, pointAt } from "../view/extent.ts";
import { ballsObject, markersObject, normalsObject } from "../view/layers.ts";
import { sectionObject } from "../view/section.ts";
import { shared } from "../view/shading.ts";
import type { Binding } from "./binding.ts";

export function bindLayers({ viewer, draw, stage }: Binding): void {
  draw((opened) => {
    if (!layers.value.normals) return;
    const { positions, spacing, radius } = opened.drawn;
    const length = Math.min(Math.max(3 * spacing, radius / 80), radius / 15);
    const [current, fitted] = [draft.value, methodLayers.value];
    if (!showsCloudNormals.value || !current?.cloud.normals) {
      return fitted ? stage(normalsObject(fitted.points, fitted.normals, length), opened, fitted.origin) : undefined;
    }
    const { cloud, edits } = current;
    const kept = keptIndices(edits);
    const sample = Array.from(spreadIndices(kept.length, 20_000), (at) => kept[at]);
    function normalAt(point: number): number[] {
      const normal = new Vector3(...pointAt(cloud.normals ?? [], point)).multiplyScalar(edits.flipped[point] ? -1 : 1);
      const pose = poseAt(edits.parts, point);
      return (pose ? normal.transformDirection(matrixOf(pose)) : normal).toArray();
    }
    const points = Float32Array.from(sample.flatMap((point) => pointAt(positions, point)));
    return stage(normalsObject(points, Float32Array.from(sample.flatMap(normalAt)), length), opened);
  });

  draw((opened) => {
    const fitted = layers.value.offSurface ? methodLayers.value : null;
    return fitted ? stage(markersObject("offSurface", fitted.offSurface), opened, fitted.origin) : undefined;
  });

  draw((opened) => {
    const fitted = layers.value.subdomains ? methodLayers.value : null;
    return fitted ? stage(ballsObject("subdomains", fitted.subdomains), opened, fitted.origin) : undefined;
  });

  draw((opened) => {
    const strays = layers.value.strays ? methodLayers.value?.strays : undefined;
    if (!strays) return;
    const markers = new Float32Array(4 * strays.length);
    for (const [at, point] of strays.entries()) markers.set(pointAt(opened.drawn.positions, point), 4 * at);
    return stage(markersObject("strays", markers), opened);
  });

  const shownSection = computed(() => (layers.value.section ? section.value : null));
  draw((opened) => {
    if (!shownSection.value) return;
    const { object, texture } = sectionObject(shownSection.value, opened.drawn);
    const unmount = stage(object, opened);
    return () => {
      unmount();
      texture.dispose();
    };
  });

  // The half that would hide the section is cut away, whichever side the camera is on.
  viewer.beforeFrame.add(() => {
    const plane = new Plane(new Vector3(), -1);
    const shown = shownSection.peek()?.plane;
    if (shown) {
      const eye = viewer.stage.worldToLocal(viewer.rig.camera.position.clone());
      const side = Math.sign(eye.getComponent(shown.axis) - shown.corner[shown.axis]) || 1;
      plane.set(new Vector3().setComponent(shown.axis, side), -side * shown.corner[shown.axis]);
    }
    cut.value = [...plane.normal.toArray(), plane.constant];
    if (shown) plane.applyMatrix4(viewer.stage.matrixWorld);
    shared.cut.value.set(...plane.normal.toArray(), plane.constant);
  });
}
