import { MathUtils, MOUSE, PerspectiveCamera, type Quaternion, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Scan } from "../../src/cloud/cloud.ts";
import { quantile } from "../../src/sampling.ts";
import type { Drawn } from "./extent.ts";

/** Where the camera stands in each standard view. The world always has Y up; a Z-up scan is turned into it. */
export const VIEWS = {
  front: [0, 0, 1],
  back: [0, 0, -1],
  right: [1, 0, 0],
  left: [-1, 0, 0],
  top: [0, 1, 1e-4],
  bottom: [0, -1, 1e-4],
};

/** From the scanner's side if one stood outside the scan; otherwise from the front, and from higher up if it is flat. */
export function firstView({ origin, half }: Drawn, scans: Scan[] | undefined, toWorld: Quaternion): number[] {
  const scanner = scans?.length === 1 ? scans[0].position.map((value, axis) => value - origin[axis]) : [];
  if (scanner.some((value, axis) => Math.abs(value) > half[axis])) {
    return new Vector3()
      .fromArray(scanner)
      .applyQuaternion(toWorld)
      .normalize()
      .add(new Vector3(0.15, 0.2, 0))
      .toArray();
  }
  const height = Math.abs(new Vector3().fromArray(half).applyQuaternion(toWorld).y);
  return [0.4, height < 0.35 * Math.max(...half) ? 0.75 : 0.36, 1];
}

const FIELD_OF_VIEW = 28;
export const HALF_HEIGHT = Math.tan(MathUtils.degToRad(FIELD_OF_VIEW / 2));
const KEY_TURN = Math.PI / 24;
const KEY_PIXELS = 40;

/** The camera and its controls, in a world in which the scan has a radius of about 1. */
export class CameraRig {
  readonly camera = new PerspectiveCamera(FIELD_OF_VIEW);
  readonly controls: OrbitControls;

  constructor(canvas: HTMLCanvasElement) {
    this.camera.position.fromArray(VIEWS.front);
    this.controls = new OrbitControls(this.camera, canvas);
    Object.assign(this.controls, { zoomToCursor: true, minDistance: 1e-4, maxDistance: 1e4 });
    canvas.addEventListener("keydown", (event) => this.press(event));
  }

  /** While a tool needs the left button, the right one orbits. */
  lendLeftButton(lent: boolean): void {
    this.controls.mouseButtons = lent
      ? { LEFT: null, MIDDLE: MOUSE.PAN, RIGHT: MOUSE.ROTATE }
      : { LEFT: MOUSE.ROTATE, MIDDLE: MOUSE.PAN, RIGHT: MOUSE.PAN };
  }

  /** Fills the view with the points, seen from `direction` or else from where the camera is now. */
  frame(points: Vector3[], centre: Vector3, direction?: number[]): void {
    const { camera, controls } = this;
    const back = direction
      ? new Vector3().fromArray(direction).normalize()
      : camera.getWorldDirection(new Vector3()).negate();
    const right = new Vector3().crossVectors(camera.up, back).normalize();
    const up = new Vector3().crossVectors(back, right);
    const needed = points.map((point) => {
      const offset = point.clone().sub(centre);
      const across = Math.max(Math.abs(offset.dot(right)) / camera.aspect, Math.abs(offset.dot(up)));
      return offset.dot(back) + (1.25 * across) / HALF_HEIGHT;
    });
    controls.target.copy(centre);
    camera.position.copy(centre).addScaledVector(back, quantile(needed, 0.995) || 4);
    controls.update();
  }

  orbitAbout(point: Vector3): void {
    this.camera.position.add(point).sub(this.controls.target);
    this.controls.target.copy(point);
    this.controls.update();
  }

  /** Keeps the depth range around what is being looked at. */
  prepare(): void {
    const distance = this.controls.getDistance();
    this.camera.near = Math.min(distance / 50, 1);
    this.camera.far = this.camera.position.length() + 200;
    this.camera.updateProjectionMatrix();
    this.camera.updateMatrixWorld();
  }

  private press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const step = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    if (step && event.shiftKey) {
      this.controls.pan(step[0] * KEY_PIXELS, step[1] * KEY_PIXELS);
    } else if (step) {
      this.controls.rotateLeft(step[0] * KEY_TURN);
      this.controls.rotateUp(step[1] * KEY_TURN);
    } else if (event.key === "+" || event.key === "=") {
      this.controls.dollyIn(0.85);
    } else if (event.key === "-") {
      this.controls.dollyOut(0.85);
    } else {
      return;
    }
    event.preventDefault();
  }
}
