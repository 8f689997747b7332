import type { ShaderMaterialParameters } from "three";
import {
  type BufferGeometry,
  Color,
  ColorManagement,
  Matrix4,
  type Object3D,
  ShaderMaterial,
  Sphere,
  Vector4,
} from "three";

// Scan colours are sRGB, and go to the screen as they are.
ColorManagement.enabled = false;

export const PALETTES = {
  dark: { background: "#14171d", point: "#c3cede", line: "#8b98ad", shadow: "#05060a" },
  light: { background: "#eceff3", point: "#9db0c9", line: "#5b6778", shadow: "#8e99a9" },
};

export const INSIDE = "#3d8bff";
export const OUTSIDE = "#ff8a3d";
export const BACK_FACE = "#b4573c";
export const DOUBT = "#ff3d9a";

/** Each ramp's stops from low to high, for the mesh and for its legend. */
export const RAMPS = {
  deviation: ["#2450b8", "#6fa8e8", "#eeeeea", "#f2a062", "#c2302a"],
  support: ["#c2308c", "#ee7f6c", "#f3d58a", "#8fd0b0", "#2f9c9c"],
  power: ["#f4f1dc", "#f3c26b", "#e2764f", "#a8386f", "#4a1d78"],
};

/** Uniforms that every material shares. */
export const shared = {
  /** In world space; what lies on its positive side is cut away. */
  cut: { value: new Vector4(0, 0, 0, -1) },
  /** From world space to that in which the clip box is the cube between -1 and 1. With no box, it is all zeros. */
  toBox: { value: new Matrix4().multiplyScalar(0) },
  /** Device pixels that a unit length covers at unit depth. */
  focalLength: { value: 1 },
  pixelRatio: { value: 1 },
  pointColor: { value: new Color() },
  lineColor: { value: new Color() },
  shadowColor: { value: new Color() },
};

export function glslColor(color: string): string {
  const channels = new Color(color).toArray();
  return `vec3(${channels.map((channel) => channel.toFixed(3)).join(", ")})`;
}

const PRELUDE = /* glsl */ `
  uniform vec4 cut;
  uniform mat4 toBox;
  uniform float focalLength, pixelRatio;
  uniform vec3 pointColor, lineColor, shadowColor;
  bool clipped(vec3 world) {
    vec3 boxed = abs((toBox * vec4(world, 1.0)).xyz);
    return dot(cut, vec4(world, 1.0)) > 0.0 || max(boxed.x, max(boxed.y, boxed.z)) > 1.0;
  }
`;

const VERTEX_PRELUDE = /* glsl */ `
  const vec4 NOWHERE = vec4(2.0, 2.0, 2.0, 1.0);
  vec3 inWorld(vec3 local) { return (modelMatrix * vec4(local, 1.0)).xyz; }
  vec4 project(vec3 local) { return projectionMatrix * (modelViewMatrix * vec4(local, 1.0)); }
  float worldScale() { return length(modelMatrix[0].xyz); }
`;

export function material(parameters: ShaderMaterialParameters): ShaderMaterial {
  return new ShaderMaterial({
    ...parameters,
    uniforms: { ...shared, ...parameters.uniforms },
    vertexShader: PRELUDE + VERTEX_PRELUDE + parameters.vertexShader,
    fragmentShader: PRELUDE + parameters.fragmentShader,
  });
}

/** Firefox refuses a draw of over 30 million indices. A whole number of triangles, and of lines. */
const MOST_INDICES = 24_000_000;

export function inGroups(geometry: BufferGeometry): BufferGeometry {
  const count = geometry.index?.count ?? 0;
  for (let start = 0; start < count; start += MOST_INDICES)
    geometry.addGroup(start, Math.min(MOST_INDICES, count - start));
  return geometry;
}

/** Adds an object to the scene, and returns the function that takes it out again and frees its buffers. */
export function mount(parent: Object3D, object: Object3D & { geometry: BufferGeometry }): () => void {
  // Culling and sorting would have three.js walk every vertex for a bounding sphere.
  object.frustumCulled = false;
  object.geometry.boundingSphere = new Sphere();
  parent.add(object);
  return () => {
    parent.remove(object);
    object.geometry.dispose();
  };
}
