import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DoubleSide,
  LineSegments,
  Mesh as ThreeMesh,
  Vector2,
  Vector4,
} from "three";
import type { Mesh } from "../../src/mesh/mesh.ts";
import type { Texture } from "../../src/mesh/texture.ts";
import type { HiddenSide } from "./room.ts";
import { BACK_FACE, DOUBT, glslColor, inGroups, material } from "./shading.ts";
import { imageOf, texturedGeometry } from "./texture.ts";

const PAINTS = { plain: 0, colors: 1, ramp: 2, colorMap: 3 };
const MOST_DOUBTS = 64;

const vertexShader = /* glsl */ `
  attribute vec3 tint;
  attribute float heat;
  attribute vec4 across;
  varying vec3 facing, toEye, shade, world;
  varying vec4 tangential;
  varying vec2 place;
  varying float level;

  void main() {
    gl_Position = project(position);
    facing = normalize(mat3(modelViewMatrix) * normal / worldScale());
    toEye = -(modelViewMatrix * vec4(position, 1.0)).xyz;
    tangential = vec4(mat3(modelViewMatrix) * across.xyz / worldScale(), across.w);
    place = uv;
    world = inWorld(position);
    shade = tint;
    level = heat;
  }
`;

// Three lights that follow the camera, as in a studio, summed in linear light.
const fragmentShader = /* glsl */ `
  uniform int paint;
  uniform vec3 ramp[5];
  uniform vec2 range;
  uniform bool bumpy;
  uniform float hiddenSign;
  uniform sampler2D colorMap, normalMap;
  uniform int doubtCount;
  uniform vec4 doubts[${MOST_DOUBTS}];
  varying vec3 facing, toEye, shade, world;
  varying vec4 tangential;
  varying vec2 place;
  varying float level;

  vec3 bumped() {
    vec3 normal = normalize(facing), tangent = normalize(tangential.xyz);
    return mat3(tangent, cross(normal, tangent) * tangential.w, normal) * (2.0 * texture2D(normalMap, place).xyz - 1.0);
  }

  vec3 withDoubts(vec3 color) {
    float within = 0.0;
    for (int at = 0; at < doubtCount; at++) within = max(within, step(distance(world, doubts[at].xyz), doubts[at].w));
    return mix(mix(color, vec3(0.72, 0.75, 0.8), 0.75), ${glslColor(DOUBT)}, within);
  }

  vec3 heatColor() {
    float place = clamp((level - range.x) / (range.y - range.x), 0.0, 0.9999) * 4.0;
    return mix(ramp[int(place)], ramp[int(place) + 1], fract(place));
  }

  void main() {
    float side = gl_FrontFacing ? 1.0 : -1.0;
    if (clipped(world) || side == hiddenSign) discard;
    vec3 base = paint == ${PAINTS.ramp} ? heatColor() : paint == ${PAINTS.colors} ? shade : ${glslColor("#b4c4dc")};
    if (paint == ${PAINTS.colorMap}) base = texture2D(colorMap, place).rgb;
    if (side < 0.0 && hiddenSign == 0.0) base = mix(base, ${glslColor(BACK_FACE)}, paint == ${PAINTS.plain} ? 0.9 : 0.6);
    if (doubtCount > 0) base = withDoubts(base);
    vec3 normal = normalize(bumpy ? bumped() : facing) * side, eye = normalize(toEye);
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

const hiddenSign = { value: 0 };

export function hideSide(side: HiddenSide): void {
  hiddenSign.value = side === "front" ? 1 : side === "back" ? -1 : 0;
}

const surfaceMaterial = material({
  vertexShader,
  fragmentShader,
  uniforms: {
    paint: { value: 0 },
    ramp: { value: Array.from({ length: 5 }, () => new Color()) },
    range: { value: new Vector2() },
    bumpy: { value: false },
    hiddenSign,
    colorMap: { value: null },
    normalMap: { value: null },
    doubtCount: { value: 0 },
    doubts: { value: Array.from({ length: MOST_DOUBTS }, () => new Vector4()) },
  },
  side: DoubleSide,
  polygonOffset: true,
  polygonOffsetFactor: 1,
  polygonOffsetUnits: 1,
});

const edgeMaterial = material({
  uniforms: { hiddenSign },
  vertexShader: /* glsl */ `
    varying vec3 world;
    varying float toward;
    void main() {
      gl_Position = project(position);
      world = inWorld(position);
      toward = dot(mat3(modelMatrix) * normal, cameraPosition - world);
    }
  `,
  fragmentShader: /* glsl */ `
    uniform float hiddenSign;
    varying vec3 world;
    varying float toward;
    void main() {
      if (clipped(world) || toward * hiddenSign > 0.0) discard;
      gl_FragColor = vec4(0.06, 0.1, 0.18, 0.3);
    }
  `,
  transparent: true,
  depthWrite: false,
});

export interface HeatMap {
  /** The mesh whose vertices have the values. */
  mesh: Mesh;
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
  return new ThreeMesh(inGroups(geometry), [surfaceMaterial]);
}

/** Its images are freed with its geometry. */
export function texturedObject(mesh: Mesh, texture: Texture): ThreeMesh {
  const geometry = texturedGeometry(mesh, texture);
  for (const name of ["colorMap", "normalMap"] as const) {
    const image = texture[name] ? imageOf(texture[name], texture.size) : null;
    surfaceMaterial.uniforms[name].value = image;
    geometry.addEventListener("dispose", () => {
      image?.dispose();
      if (surfaceMaterial.uniforms[name].value === image) surfaceMaterial.uniforms[name].value = null;
    });
  }
  return new ThreeMesh(inGroups(geometry), [surfaceMaterial]);
}

/** Tints the surface within the largest of these balls, which are in world space. */
export function markDoubts(balls: Vector4[]): void {
  const largest = balls.toSorted((a, b) => b.w - a.w).slice(0, MOST_DOUBTS);
  for (const [at, ball] of largest.entries()) surfaceMaterial.uniforms.doubts.value[at].copy(ball);
  surfaceMaterial.uniforms.doubtCount.value = largest.length;
}

export function paintSurface(paint: "plain" | "colors" | "texture" | HeatMap): void {
  const { uniforms } = surfaceMaterial;
  const mapped = uniforms.colorMap.value ? "colorMap" : "plain";
  uniforms.bumpy.value = paint === "texture";
  uniforms.paint.value = PAINTS[typeof paint !== "string" ? "ramp" : paint === "texture" ? mapped : paint];
  if (typeof paint === "string") return;
  uniforms.ramp.value = paint.ramp.map((stop) => new Color(stop));
  uniforms.range.value.fromArray(paint.range);
}

/** three.js would build this index in a plain array, which a large mesh overflows. */
export function edgesObject({ positions, normals, triangles }: Mesh): LineSegments {
  const ends = new Uint32Array(2 * triangles.length);
  for (let corner = 0; corner < triangles.length; corner++) {
    ends[2 * corner] = triangles[corner];
    ends[2 * corner + 1] = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
  }
  const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(positions, 3));
  geometry.setAttribute("normal", new BufferAttribute(normals, 3)).setIndex(new BufferAttribute(ends, 1));
  return new LineSegments(inGroups(geometry), [edgeMaterial]);
}
