// Keeps the three.js scene equal to the state: each effect owns one kind of object, and removes it when it reruns.

import { computed, effect, signal } from "@preact/signals";
import { type BufferGeometry, type Object3D, Plane, Vector3 } from "three";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { spreadIndices } from "../../src/sampling.ts";
import { keptIndices } from "../engine/job.ts";
import { cut, layers, meshStyle, pointColors, showMesh, showPoints, up } from "../state/display.ts";
import { heatMap, methodLayers, section, showsCloudNormals } from "../state/inspection.ts";
import { preferences, theme } from "../state/session.ts";
import { draft, preview, result, type Scan, scan, selection } from "../state/store.ts";
import { firstView } from "./camera.ts";
import { pointAt } from "./extent.ts";
import { floorObject } from "./floor.ts";
import { markersObject, normalsObject, subdomainsObject } from "./layers.ts";
import { CloudView, pointMaterial } from "./points.ts";
import { sectionObject } from "./section.ts";
import { mount, PALETTES, shared } from "./shading.ts";
import { edgesObject, paintSurface, surfaceObject } from "./surface.ts";
import type { Viewer } from "./viewer.ts";

type Drawable = Object3D & { geometry: BufferGeometry };

/** A mesh with this many triangles for each point of the moving budget gives way to its preview in motion. */
const TRIANGLES_PER_POINT = 8;

export function bindScene(viewer: Viewer): void {
  /** An effect that runs while a scan is open, and draws afterwards. */
  function draw(update: (opened: Scan) => undefined | (() => void)): void {
    effect(() => {
      viewer.redraw();
      return scan.value ? update(scan.value) : undefined;
    });
  }

  /** Puts an object whose positions are relative to `origin` on the stage. */
  function stage(object: Drawable, { drawn }: Scan, origin = drawn.origin): () => void {
    object.position.fromArray(origin).sub(new Vector3().fromArray(drawn.origin));
    return mount(viewer.stage, object);
  }

  effect(() => {
    viewer.setPalette(PALETTES[theme.value]);
    viewer.compositor.eyeDome = preferences.value.eyeDome;
    pointMaterial.uniforms.size.value = preferences.value.pointSize;
    viewer.redraw();
  });

  draw(({ drawn, cloud }) => {
    viewer.place(drawn, up.value);
    viewer.frame(drawn, draft.peek()?.edits.removed, firstView(drawn, cloud.scans, viewer.stage.quaternion));
  });

  draw(({ drawn }) => (preferences.value.grid ? mount(viewer.world, floorObject(drawn, up.value)) : undefined));

  const cloudView = signal<CloudView | null>(null);
  draw((opened) => {
    const view = new CloudView(opened.drawn, opened.cloud.colors);
    const unmount = stage(view, opened);
    cloudView.value = view;
    return () => {
      view.release();
      unmount();
      cloudView.value = null;
    };
  });
  draw(({ cloud }) => {
    pointMaterial.uniforms.tinted.value = cloud.colors !== undefined && pointColors.value;
  });
  const removed = computed(() => draft.value?.edits.removed);
  draw(() => void cloudView.value?.mark("removed", removed.value));
  draw(() => void cloudView.value?.mark("selected", selection.value?.mask));
  draw(() => {
    if (cloudView.value) cloudView.value.visible = showPoints.value && !preview.value;
  });

  const shownMesh = computed(() => preview.value ?? (showMesh.value ? (result.value?.mesh ?? null) : null));
  const surfaces: { full?: Drawable; coarse?: Drawable; edges?: Drawable } = {};
  function stageSurface(role: keyof typeof surfaces, object: Drawable, opened: Scan, mesh: Mesh): () => void {
    const unmount = stage(object, opened, mesh.origin);
    surfaces[role] = object;
    return () => {
      surfaces[role] = undefined;
      unmount();
    };
  }
  const shownHeat = computed(() => (preview.value ? null : heatMap.value));
  draw((opened) => {
    const mesh = shownMesh.value;
    return mesh ? stageSurface("full", surfaceObject(mesh, shownHeat.value), opened, mesh) : undefined;
  });
  draw((opened) => {
    const mesh = shownMesh.value === result.value?.mesh ? result.value?.coarse : null;
    return mesh ? stageSurface("coarse", surfaceObject(mesh, null), opened, mesh) : undefined;
  });
  draw((opened) => {
    const mesh = meshStyle.value === "wireframe" ? shownMesh.value : null;
    return mesh ? stageSurface("edges", edgesObject(mesh), opened, mesh) : undefined;
  });

  viewer.beforeFrame.add((budget) => {
    cloudView.peek()?.limit(budget);
    const { full, coarse, edges } = surfaces;
    const mesh = shownMesh.peek();
    const reduced = !!coarse && !!mesh && mesh.triangles.length / 3 > TRIANGLES_PER_POINT * budget;
    for (const object of [full, edges]) if (object) object.visible = !reduced;
    if (coarse) coarse.visible = reduced;
    const colored = meshStyle.peek() === "colors" && mesh?.colors;
    paintSurface(reduced ? "plain" : (shownHeat.peek() ?? (colored ? "colors" : "plain")));
  });
  draw(() => void meshStyle.value);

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
    const normalAt = (point: number) =>
      pointAt(cloud.normals ?? [], point).map((part) => (edits.flipped[point] ? -part : part));
    const points = Float32Array.from(sample.flatMap((point) => pointAt(positions, point)));
    return stage(normalsObject(points, Float32Array.from(sample.flatMap(normalAt)), length), opened);
  });

  draw((opened) => {
    const fitted = layers.value.offSurface ? methodLayers.value : null;
    return fitted ? stage(markersObject("offSurface", fitted.offSurface), opened, fitted.origin) : undefined;
  });

  draw((opened) => {
    const fitted = layers.value.subdomains ? methodLayers.value : null;
    return fitted ? stage(subdomainsObject(fitted.subdomains), opened, fitted.origin) : undefined;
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
