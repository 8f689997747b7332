import {
  BufferAttribute,
  BufferGeometry,
  DataTexture,
  DataUtils,
  DoubleSide,
  HalfFloatType,
  LinearFilter,
  Mesh,
  RedFormat,
  type Texture,
} from "three";
import type { Drawn } from "./extent.ts";
import { placeOn, type Section } from "./section-plane.ts";
import { glslColor, INSIDE, material, OUTSIDE } from "./shading.ts";

/** The field is stored in units of the distance between two contour lines. */
function contourInterval({ radius }: Drawn): number {
  return radius / 40;
}

const FAR = 1000;

const sectionMaterial = material({
  uniforms: { field: { value: null } },
  vertexShader: /* glsl */ `
    varying vec2 place;
    void main() { place = uv; gl_Position = project(position); }
  `,
  fragmentShader: /* glsl */ `
    uniform sampler2D field;
    varying vec2 place;
    void main() {
      float value = texture2D(field, place).r, slope = max(fwidth(value), 1e-6) * pixelRatio;
      float contour = (1.0 - smoothstep(0.2, 1.0, abs(value - round(value)) / slope)) * (1.0 - smoothstep(0.3, 0.6, slope));
      float zero = 1.0 - smoothstep(0.7, 1.7, abs(value) / slope);
      vec3 side = value < 0.0 ? ${glslColor(INSIDE)} : ${glslColor(OUTSIDE)};
      vec3 color = mix(vec3(1.0), side, 0.4 + 0.6 * (1.0 - exp(-abs(value) / 2.5))) * (1.0 - 0.22 * contour);
      float opacity = value < 0.0 ? 1.0 : 0.1 + 0.75 * exp(-value / 4.0) + 0.3 * contour;
      gl_FragColor = vec4(mix(color, vec3(0.05, 0.07, 0.12), zero), max(opacity, zero));
    }
  `,
  side: DoubleSide,
  transparent: true,
  depthWrite: false,
});

export function sectionObject({ plane, values }: Section, drawn: Drawn): { object: Mesh; texture: Texture } {
  const side = Math.sqrt(values.length);
  const levels = Uint16Array.from(values, (value) => {
    const level = Number.isNaN(value) ? FAR : value / contourInterval(drawn);
    return DataUtils.toHalfFloat(Math.min(Math.max(level, -FAR), FAR));
  });
  const texture = new DataTexture(levels, side, side, RedFormat, HalfFloatType);
  Object.assign(texture, { magFilter: LinearFilter, minFilter: LinearFilter, needsUpdate: true });
  sectionMaterial.uniforms.field.value = texture;

  const corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  const geometry = new BufferGeometry().setIndex([0, 1, 2, 0, 2, 3]);
  geometry.setAttribute("uv", new BufferAttribute(Float32Array.from(corners.flat()), 2));
  const positions = Float32Array.from(corners.flatMap(([u, v]) => placeOn(plane, u, v)));
  geometry.setAttribute("position", new BufferAttribute(positions, 3));
  return { object: new Mesh(geometry, sectionMaterial), texture };
}
