import { computed } from "@preact/signals";
import { Vector4 } from "three";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { hiddenSide } from "../state/clipping.ts";
import { meshStyle, showMesh, shownDoubt } from "../state/display.ts";
import { drawnPlace } from "../state/framing.ts";
import { heatMap } from "../state/inspection.ts";
import { inWorld } from "../state/orientation.ts";
import { preview, result, type Scan } from "../state/store.ts";
import { ballsObject } from "../view/layers.ts";
import { edgesObject, hideSide, markDoubts, paintSurface, surfaceObject, texturedObject } from "../view/surface.ts";
import type { Binding, Drawable } from "./binding.ts";

/** A mesh with this many triangles for each point of the moving budget gives way to its preview in motion. */
const TRIANGLES_PER_POINT = 8;
/** As a share of the scan's radius. */
const SMALL_DOUBT = 0.15;

export function bindSurfaces({ viewer, draw, stage }: Binding): void {
  const finished = computed(() => (showMesh.value && !preview.value ? result.value : null));
  const shownMesh = computed(() => preview.value ?? finished.value?.shaded);
  const shownHeat = computed(() => finished.value && heatMap.value);
  const shownTexture = computed(() => (meshStyle.value === "colors" ? finished.value?.mesh.texture : undefined));

  const surfaces: { full?: Drawable; coarse?: Drawable; edges?: Drawable } = {};
  function stageSurface(role: keyof typeof surfaces, object: Drawable, opened: Scan, mesh: Mesh): () => void {
    const unmount = stage(object, opened, mesh.origin);
    surfaces[role] = object;
    return () => {
      surfaces[role] = undefined;
      unmount();
    };
  }
  draw((opened) => {
    const [texture, heat] = [shownTexture.value, shownHeat.value];
    const mesh = texture ? finished.value?.mesh : (heat?.mesh ?? shownMesh.value);
    return (
      mesh && stageSurface("full", texture ? texturedObject(mesh, texture) : surfaceObject(mesh, heat), opened, mesh)
    );
  });
  draw((opened) => {
    const mesh = finished.value?.coarse;
    return mesh ? stageSurface("coarse", surfaceObject(mesh, null), opened, mesh) : undefined;
  });
  draw((opened) => {
    const mesh = meshStyle.value === "wireframe" ? shownMesh.value : undefined;
    return mesh && stageSurface("edges", edgesObject(mesh), opened, mesh);
  });
  draw(() => void hideSide(hiddenSide.value));

  draw((opened) => {
    const balls = (finished.value && shownDoubt.value?.places) ?? [];
    const drawn = balls.map((ball) => new Vector4(...drawnPlace(ball), ball[3]));
    markDoubts(drawn.map(({ x, y, z, w }) => new Vector4(...inWorld([x, y, z]), w / opened.drawn.radius)));
    // Small places are ringed, or they would be missed. Among large ones, rings would only be clutter.
    if (drawn.length === 0 || drawn.some(({ w }) => w > SMALL_DOUBT * opened.drawn.radius)) return;
    return stage(ballsObject("doubts", Float32Array.from(drawn.flatMap((ball) => ball.toArray()))), opened);
  });

  viewer.beforeFrame.add((budget) => {
    const { full, coarse, edges } = surfaces;
    const mesh = shownMesh.peek();
    const reduced = !!coarse && !!mesh && mesh.triangles.length / 3 > TRIANGLES_PER_POINT * budget;
    for (const object of [full, edges]) if (object) object.visible = !reduced;
    if (coarse) coarse.visible = reduced;
    const colored = meshStyle.peek() === "colors" && mesh?.colors;
    paintSurface(
      reduced ? "plain" : (shownHeat.peek() ?? (shownTexture.peek() ? "texture" : colored ? "colors" : "plain")),
    );
  });
  draw(() => void meshStyle.value);
}
