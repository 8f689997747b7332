import { Mesh, PlaneGeometry, Vector2 } from "three";
import type { Extent } from "./extent.ts";
import { material } from "./shading.ts";

/** The largest of 1, 2 or 5 times a power of ten that does not exceed `length`. */
export function roundLength(length: number): number {
  const power = 10 ** Math.floor(Math.log10(length));
  return power * ([5, 2].find((factor) => factor * power <= length) ?? 1);
}

const REACH = 1.9;

const floorMaterial = material({
  uniforms: { cell: { value: 1 }, footprint: { value: new Vector2() } },
  vertexShader: /* glsl */ `
    varying vec2 place;
    void main() { place = position.xy; gl_Position = project(position); }
  `,
  fragmentShader: /* glsl */ `
    uniform float cell;
    uniform vec2 footprint;
    varying vec2 place;
    void main() {
      vec2 cells = place / cell, fromLine = abs(cells - round(cells)) / (fwidth(cells) * pixelRatio);
      float line = 0.2 * (1.0 - min(1.0, min(fromLine.x, fromLine.y))) * (1.0 - smoothstep(0.3, ${REACH}, length(place)));
      float shadow = 0.5 * exp(-1.6 * dot(place / footprint, place / footprint));
      gl_FragColor = vec4(mix(shadowColor, lineColor, line / (line + shadow + 1e-6)), line + shadow);
    }
  `,
  transparent: true,
  depthWrite: false,
});

/** A fading grid and a soft shadow under an extent in world space. It is not seen from below. */
export function floorObject({ centre, half }: Extent, radius: number): Mesh {
  floorMaterial.uniforms.cell.value = roundLength(radius / 4) / radius;
  floorMaterial.uniforms.footprint.value.set(half[0] + 0.1, half[2] + 0.1);
  const floor = new Mesh(new PlaneGeometry(2 * REACH, 2 * REACH), floorMaterial);
  floor.rotation.x = -Math.PI / 2;
  floor.position.set(centre[0], centre[1] - half[1] - 0.03, centre[2]);
  floor.renderOrder = -1;
  return floor;
}
