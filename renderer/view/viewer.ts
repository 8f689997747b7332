import { signal } from "@preact/signals";
import {
  Color,
  Group,
  LinearSRGBColorSpace,
  Matrix4,
  type Quaternion,
  Scene,
  Vector3,
  Vector4,
  WebGLRenderer,
} from "three";
import type { Vector3 as Triple } from "../../src/vector.ts";
import { CameraRig, HALF_HEIGHT } from "./camera.ts";
import { Compositor } from "./compositor.ts";
import { type Drawn, extentOf } from "./extent.ts";
import { type PALETTES, shared } from "./shading.ts";

/** What the overlays and the picker need to know about the camera. Matrices start from the drawn positions. */
export interface Sight {
  toClip: Matrix4;
  toCamera: Matrix4;
  width: number;
  height: number;
  /** The length, in the scan's units, of a CSS pixel at the point that the camera orbits. */
  unitsPerPixel: number;
}

/** Where a drawn position appears, in CSS pixels. Null if it is behind the camera. */
export function pixelAt({ toClip, width, height }: Sight, place: Triple): [x: number, y: number] | null {
  const { x, y, w } = new Vector4(...place, 1).applyMatrix4(toClip);
  return w > 0 ? [(0.5 + x / w / 2) * width, (0.5 - y / w / 2) * height] : null;
}

const REST_MILLISECONDS = 180;
const FEWEST_POINTS = 100_000;
export const MOST_MOVING_POINTS = 3_000_000;

/** The canvas. It draws when asked to and at no other time, and with less detail while the camera moves. */
export class Viewer {
  readonly world = new Scene();
  /** Holds everything that is in the scan's own units and axes. */
  readonly stage = new Group();
  readonly rig: CameraRig;
  readonly compositor = new Compositor();
  readonly sight = signal<Sight | null>(null);
  readonly lost = signal(false);
  /** Each is told before a frame how many points it may draw: Infinity when the camera rests. */
  readonly beforeFrame = new Set<(budget: number) => void>();
  private readonly renderer: WebGLRenderer;
  private movingBudget = 1_000_000;
  private restTimer: number | null = null;
  private requested = false;
  private dragging = false;

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas, depth: false, powerPreference: "high-performance" });
    this.renderer.outputColorSpace = LinearSRGBColorSpace;
    this.world.add(this.stage);
    this.rig = new CameraRig(canvas);
    this.rig.controls.addEventListener("change", () => this.moved());
    this.rig.controls.addEventListener("start", () => {
      this.dragging = true;
    });
    this.rig.controls.addEventListener("end", () => {
      this.dragging = false;
      if (this.restTimer !== null) this.moved();
    });
    // three.js asks for the context back, and uploads everything again from the arrays that it still holds.
    canvas.addEventListener("webglcontextlost", () => {
      this.lost.value = true;
    });
    canvas.addEventListener("webglcontextrestored", () => {
      this.lost.value = false;
      this.redraw();
    });
    new ResizeObserver(() => this.redraw()).observe(canvas);
    // Moving to a denser display, or zooming the page, may leave the canvas its size in CSS pixels.
    addEventListener("resize", () => this.redraw());
  }

  setPalette(palette: typeof PALETTES.dark): void {
    this.world.background = new Color(palette.background);
    shared.pointColor.value.set(palette.point);
    shared.lineColor.value.set(palette.line);
    shared.shadowColor.value.set(palette.shadow);
  }

  place(drawn: Drawn, upright: Quaternion): void {
    this.stage.scale.setScalar(1 / drawn.radius);
    this.stage.quaternion.copy(upright);
    this.stage.updateMatrixWorld();
  }

  /** Fills the view with a sample of drawn positions. */
  frame(sample: Triple[], direction?: number[]): void {
    if (sample.length === 0) return;
    const world = sample.map((point) => this.stage.localToWorld(new Vector3(...point)));
    this.resize();
    this.rig.frame(world, new Vector3(...extentOf(world.map((point) => point.toArray())).centre), direction);
  }

  redraw(): void {
    if (this.requested) return;
    this.requested = true;
    requestAnimationFrame((time) => this.draw(time));
  }

  private moved(): void {
    if (this.restTimer !== null) clearTimeout(this.restTimer);
    this.restTimer = window.setTimeout(() => {
      // A full frame in a pause of a drag would make the rest of the drag stutter.
      if (this.dragging) return;
      this.restTimer = null;
      this.redraw();
    }, REST_MILLISECONDS);
    this.redraw();
  }

  private resize(): void {
    const [width, height] = [Math.max(this.canvas.clientWidth, 1), Math.max(this.canvas.clientHeight, 1)];
    const ratio = Math.min(devicePixelRatio, 2);
    if (this.canvas.width !== Math.floor(width * ratio) || this.canvas.height !== Math.floor(height * ratio)) {
      this.renderer.setDrawingBufferSize(width, height, ratio);
    }
    this.rig.camera.aspect = width / height;
    shared.pixelRatio.value = ratio;
    shared.focalLength.value = (height * ratio) / 2 / HALF_HEIGHT;
  }

  /** Steers the number of points drawn in motion toward 30 frames a second or more. */
  private adapt(interval: number): void {
    const factor = interval > 40 ? Math.max(30 / interval, 0.3) : interval < 22 ? 1.04 : 1;
    this.movingBudget = Math.round(Math.min(Math.max(this.movingBudget * factor, FEWEST_POINTS), MOST_MOVING_POINTS));
  }

  private draw(time: number): void {
    this.requested = false;
    const moving = this.restTimer !== null;
    if (moving) requestAnimationFrame((next) => this.adapt(next - time));
    for (const listener of this.beforeFrame) listener(moving ? this.movingBudget : Number.POSITIVE_INFINITY);
    this.resize();
    this.rig.prepare();
    const { camera, controls } = this.rig;
    this.compositor.render(this.renderer, this.world, camera);

    const toCamera = new Matrix4().multiplyMatrices(camera.matrixWorldInverse, this.stage.matrixWorld);
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const unitsPerPixel = (2 * HALF_HEIGHT * controls.getDistance()) / height / this.stage.scale.x;
    this.sight.value = {
      toCamera,
      toClip: camera.projectionMatrix.clone().multiply(toCamera),
      width,
      height,
      unitsPerPixel,
    };
  }
}
