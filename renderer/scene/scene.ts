import { computed, effect, signal, untracked } from "@preact/signals";
import { Matrix4, type Quaternion } from "three";
import type { Ticket } from "../../host/protocol/protocol.ts";
import { pointCount } from "../../src/cloud/cloud.ts";
import { flippedFaces } from "../../src/project/edits.ts";
import { drawnToBox } from "../state/clipping.ts";
import { colorByScan, pointColors, showMesh, showPoints } from "../state/display.ts";
import { frameAll } from "../state/framing.ts";
import { upright, worldSample, worldToDrawn } from "../state/orientation.ts";
import { preferences, theme } from "../state/session.ts";
import { draft, opened, parts, preview, result, selection, unseen } from "../state/store.ts";
import { firstView } from "../view/camera.ts";
import { extentOf } from "../view/extent.ts";
import { facesObject } from "../view/faces.ts";
import { floorObject } from "../view/floor.ts";
import { CloudView, pointMaterial } from "../view/points.ts";
import { scanTints } from "../view/scan-colors.ts";
import { mount, PALETTES, shared } from "../view/shading.ts";
import type { Viewer } from "../view/viewer.ts";
import { type Binding, bindingFor } from "./binding.ts";
import { bindLayers } from "./layers.ts";
import { bindSurfaces } from "./surfaces.ts";

function bindStage({ viewer, draw }: Binding): void {
  let framed: [tickets?: Ticket[], upright?: Quaternion] = [];
  draw(({ drawn, cloud }) => {
    viewer.place(drawn, upright.value);
    // Moving a scan keeps the direction of the view, which another file or another up does not.
    const isNew = framed[0] !== opened.value?.tickets || framed[1] !== upright.value;
    framed = [opened.value?.tickets, upright.value];
    untracked(() => frameAll(isNew ? firstView(drawn, cloud.scans, viewer.stage.quaternion) : undefined));
  });
  draw(({ drawn }) => {
    if (!preferences.value.grid || worldSample.value.length === 0) return;
    return mount(viewer.world, floorObject(extentOf(worldSample.value), drawn.radius));
  });
  draw(() => {
    shared.toBox.value = drawnToBox.value?.clone().multiply(worldToDrawn.value) ?? new Matrix4().multiplyScalar(0);
  });
}

function bindPoints({ viewer, draw, stage }: Binding): void {
  const cloudView = signal<CloudView | null>(null);
  draw((shown) => {
    const view = new CloudView(shown.drawn);
    const unmount = stage(view, shown);
    cloudView.value = view;
    return () => {
      view.release();
      unmount();
      cloudView.value = null;
    };
  });
  const byScan = computed(() =>
    colorByScan.value && opened.value && parts.value.length > 1
      ? scanTints(parts.value, pointCount(opened.value.cloud))
      : undefined,
  );
  draw(({ cloud }) => void cloudView.value?.tint(byScan.value ?? (pointColors.value ? cloud.colors : undefined)));
  draw(() => void cloudView.value?.mark("removed", unseen.value));
  draw(() => void cloudView.value?.mark("selected", selection.value?.mask));
  draw(() => {
    if (cloudView.value) cloudView.value.visible = showPoints.value && !preview.value;
  });
  // Beside the result they would fight it for the same pixels.
  const showsFaces = computed(() => showPoints.value && !preview.value && !(showMesh.value && result.value));
  draw((shown) => {
    const { cloud, drawn } = shown;
    if (!cloud.faces || !showsFaces.value || !unseen.value || !draft.value) return;
    const faces = flippedFaces(cloud.faces, draft.value.edits.flipped);
    return stage(facesObject(drawn.positions, faces, unseen.value), shown);
  });
  viewer.beforeFrame.add((budget) => cloudView.peek()?.limit(budget));
}

export function bindScene(viewer: Viewer): void {
  effect(() => {
    viewer.setPalette(PALETTES[theme.value]);
    viewer.compositor.eyeDome = preferences.value.eyeDome;
    pointMaterial.uniforms.size.value = preferences.value.pointSize;
    viewer.redraw();
  });
  const binding = bindingFor(viewer);
  for (const bind of [bindStage, bindPoints, bindSurfaces, bindLayers]) bind(binding);
}
