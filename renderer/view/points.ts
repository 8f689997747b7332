import { BufferAttribute, BufferGeometry, Points } from "three";
import { type Drawn, scatteredOrder } from "./extent.ts";
import { glslColor, material } from "./shading.ts";
import { MOST_MOVING_POINTS } from "./viewer.ts";

const vertexShader = /* glsl */ `
  attribute vec3 tint;
  attribute float removed, selected;
  uniform float spacing, size;
  uniform bool tinted, selecting;
  varying vec3 shade;

  void main() {
    gl_Position = removed > 0.0 || clipped(inWorld(position)) ? NOWHERE : project(position);
    float covering = 2.0 * spacing * worldScale() * focalLength / gl_Position.w;
    gl_PointSize = max(1.0, size * clamp(covering, 1.5 * pixelRatio, 11.0 * pixelRatio));
    shade = tinted ? tint : pointColor;
    // The rest of the scan fades toward grey, since it may well hold the selection's colour.
    if (selecting) shade = mix(shade, selected > 0.0 ? ${glslColor("#ffc400")} : vec3(0.55, 0.58, 0.63), 0.8);
  }
`;

const fragmentShader = /* glsl */ `
  varying vec3 shade;
  void main() {
    if (length(gl_PointCoord - 0.5) > 0.55) discard;
    gl_FragColor = vec4(shade, 0.0);
  }
`;

export const pointMaterial = material({
  vertexShader,
  fragmentShader,
  uniforms: { spacing: { value: 1 }, size: { value: 1 }, tinted: { value: false }, selecting: { value: false } },
});

/** The cloud, in the file's order. In motion an index picks an even share of it, drawn larger to cover as much. */
export class CloudView extends Points {
  private readonly total: number;
  private readonly thinned: BufferAttribute;

  constructor(private readonly drawn: Drawn) {
    super(new BufferGeometry(), pointMaterial);
    this.total = drawn.positions.length / 3;
    this.thinned = new BufferAttribute(scatteredOrder(this.total, Math.min(this.total - 1, MOST_MOVING_POINTS)), 1);
    this.geometry.setAttribute("position", new BufferAttribute(drawn.positions, 3));
    for (const name of ["removed", "selected"]) {
      this.geometry.setAttribute(name, new BufferAttribute(new Uint8Array(this.total), 1));
    }
  }

  tint(colors: Uint8Array | undefined): void {
    pointMaterial.uniforms.tinted.value = colors !== undefined;
    if (!colors) return;
    const attribute = this.geometry.getAttribute("tint") as BufferAttribute | undefined;
    if (!attribute) this.geometry.setAttribute("tint", new BufferAttribute(colors, 3, true));
    else if (attribute.array !== colors) Object.assign(attribute, { array: colors, needsUpdate: true });
  }

  mark(name: "removed" | "selected", mask: Uint8Array | undefined): void {
    const attribute = this.geometry.getAttribute(name) as BufferAttribute;
    attribute.array = mask ?? new Uint8Array(this.total);
    attribute.needsUpdate = true;
    if (name === "selected") pointMaterial.uniforms.selecting.value = mask !== undefined;
  }

  limit(budget: number): void {
    const shown = Math.min(budget, this.total);
    this.geometry.setIndex(shown < this.total ? this.thinned : null);
    this.geometry.setDrawRange(0, shown);
    pointMaterial.uniforms.spacing.value = this.drawn.spacing * Math.sqrt(this.total / shown);
  }

  /** Call before the geometry is disposed of, which frees only the index that it holds at that moment. */
  release(): void {
    this.geometry.setIndex(this.thinned);
  }
}
