import { effect } from "@preact/signals";
import { type BufferGeometry, type Object3D, Vector3 } from "three";
import type { Vector3 as Triple } from "../../src/vector.ts";
import { type Scan, scan } from "../state/store.ts";
import { mount } from "../view/shading.ts";
import type { Viewer } from "../view/viewer.ts";

export type Drawable = Object3D & { geometry: BufferGeometry };

/** Keeps the scene equal to the state: each effect owns one kind of object, and removes it when it reruns. */
export interface Binding {
  viewer: Viewer;
  /** An effect that runs while a scan is open, and draws afterwards. */
  draw(update: (opened: Scan) => undefined | (() => void)): void;
  /** Puts an object whose positions are relative to `origin` on the stage. */
  stage(object: Drawable, opened: Scan, origin?: Triple): () => void;
}

export function bindingFor(viewer: Viewer): Binding {
  return {
    viewer,
    draw(update) {
      effect(() => {
        viewer.redraw();
        return scan.value ? update(scan.value) : undefined;
      });
    },
    stage(object, { drawn }, origin = drawn.origin) {
      object.position.fromArray(origin).sub(new Vector3().fromArray(drawn.origin));
      return mount(viewer.stage, object);
    },
  };
}
