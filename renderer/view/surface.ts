import { BufferAttribute, BufferGeometry, Color, DoubleSide, LineSegments, Mesh as ThreeMesh, Vector2 } from "three";
import type { Mesh } from "../../src/mesh/mesh.ts";
import { glslColor, material } from "./shading.ts";

const PAINTS = { plain: 0, colors: 1, ramp: 2 };

const vertexShader = /* glsl */ `
  attribute vec3 tint;
  attribute float heat;
  varying vec3 facing, toEye, shade;
  varying float beyond, level;

  void main() {
    gl_Position = project(position);
    facing = normalize(mat3(modelViewMatrix) * normal / worldScale());
    toEye = -(modelViewMatrix * vec4(position, 1.0)).xyz;
    beyond = beyondCut(position);
    shade = tint;
    level = heat;
  }
`;

// Three lights that follow the camera, as in a studio, summed in linear light.
const fragmentShader = /* glsl */ `
  uniform int paint;
  uniform vec3 ramp[5];
  uniform vec2 range;
  varying vec3 facing, toEye, shade;
  varying float beyond, level;

  vec3 heatColor() {
    float place = clamp((level - range.x) / (range.y - range.x), 0.0, 0.9999) * 4.0;
    return mix(ramp[int(place)], ramp[int(place) + 1], fract(place));
  }

  void main() {
    if (beyond > 0.0) discard;
    vec3 base = paint == ${PAINTS.ramp} ? heatColor() : paint == ${PAINTS.colors} ? shade : ${glslColor("#b4c4dc")};
    if (!gl_FrontFacing) base = mix(base, ${glslColor("#b4573c")}, paint == ${PAINTS.plain} ? 0.9 : 0.6);
    vec3 normal = normalize(gl_FrontFacing ? facing : -facing), eye = normalize(toEye);
    vec3 key = normalize(vec3(-0.5, 0.68, 0.56));
    vec3 light = vec3(1.0, 0.96, 0.9) * 1.08 * pow(max(0.0, (dot(normal, key) + 0.2) / 1.2), 1.5)
      + vec3(0.75, 0.86, 1.0) * 0.2 * max(0.0, dot(normal, normalize(vec3(0.8, -0.1, 0.5))))
      + mix(0.04, 0.14, normal.y * 0.5 + 0.5);
    float gloss = 0.13 * pow(max(0.0, dot(normal, normalize(key + eye))), 56.0)
      + 0.05 * pow(1.0 - min(1.0, abs(dot(normal, eye))), 3.0);
    // A heat map has to match its legend, so it takes just enough shading to show the shape.
    if (paint == ${PAINTS.ramp}) light = mix(light, vec3(1.0), 0.3);
    gl_FragColor = vec4(pow(pow(base, vec3(2.2)) * light + gloss, vec3(1.0 / 2.2)), 1.0);
  }
`;

const surfaceMaterial = material({
  vertexShader,
  fragmentShader,
  uniforms: {
    paint: { value: 0 },
    ramp: { value: Array.from({ length: 5 }, () => new Color()) },
    range: { value: new Vector2() },
  },
  side: DoubleSide,
  polygonOffset: true,
  polygonOffsetFactor: 1,
  polygonOffsetUnits: 1,
});

const edgeMaterial = material({
  vertexShader: /* glsl */ `
    varying float beyond;
    void main() { gl_Position = project(position); beyond = beyondCut(position); }
  `,
  fragmentShader: /* glsl */ `
    varying float beyond;
    void main() { if (beyond > 0.0) discard; gl_FragColor = vec4(0.06, 0.1, 0.18, 0.3); }
  `,
  transparent: true,
  depthWrite: false,
});

export interface HeatMap {
  values: Float32Array;
  range: [low: number, high: number];
  ramp: string[];
}

export function surfaceObject(mesh: Mesh, heat: HeatMap | null): ThreeMesh {
  const geometry = new BufferGeometry();
  geometry.setAttribute("position", new BufferAttribute(mesh.positions, 3));
  geometry.setAttribute("normal", new BufferAttribute(mesh.normals, 3));
  geometry.setIndex(new BufferAttribute(mesh.triangles, 1));
  if (mesh.colors) geometry.setAttribute("tint", new BufferAttribute(mesh.colors, 3, true));
  if (heat) geometry.setAttribute("heat", new BufferAttribute(heat.values, 1));
  return new ThreeMesh(geometry, surfaceMaterial);
}

export function paintSurface(paint: "plain" | "colors" | HeatMap): void {
  const { uniforms } = surfaceMaterial;
  uniforms.paint.value = PAINTS[typeof paint === "string" ? paint : "ramp"];
  if (typeof paint === "string") return;
  uniforms.ramp.value = paint.ramp.map((stop) => new Color(stop));
  uniforms.range.value.fromArray(paint.range);
}

/** three.js would build this index in a plain array, which a large mesh overflows. */
export function edgesObject({ positions, triangles }: Mesh): LineSegments {
  const ends = new Uint32Array(2 * triangles.length);
  for (let corner = 0; corner < triangles.length; corner++) {
    ends[2 * corner] = triangles[corner];
    ends[2 * corner + 1] = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
  }
  const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(positions, 3));
  return new LineSegments(geometry.setIndex(new BufferAttribute(ends, 1)), edgeMaterial);
}
