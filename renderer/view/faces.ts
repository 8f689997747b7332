import { BufferAttribute, BufferGeometry, DoubleSide, Mesh } from "three";
import { BACK_FACE, glslColor, inGroups, material } from "./shading.ts";

// Flat, because a mesh that needs mending may have no normals, or wrong ones.
const facesMaterial = material({
  vertexShader: /* glsl */ `
    attribute float removed;
    varying vec3 world, seen;
    varying float gone;
    void main() {
      gl_Position = project(position);
      world = inWorld(position);
      seen = (modelViewMatrix * vec4(position, 1.0)).xyz;
      gone = removed;
    }
  `,
  fragmentShader: /* glsl */ `
    varying vec3 world, seen;
    varying float gone;
    void main() {
      vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
      if (gone > 0.0 || clipped(world)) discard;
      float light = 0.35 + 0.55 * max(0.0, dot(normal, normalize(vec3(-0.5, 0.68, 0.56))));
      gl_FragColor = vec4(light * (gl_FrontFacing ? pointColor : ${glslColor(BACK_FACE)}), 1.0);
    }
  `,
  side: DoubleSide,
  polygonOffset: true,
  polygonOffsetFactor: 2,
  polygonOffsetUnits: 2,
});

/** The faces of a mesh that was opened as a scan, behind its vertices. A face goes with any of its corners. */
export function facesObject(positions: Float32Array, faces: Uint32Array, removed: Uint8Array): Mesh {
  const geometry = new BufferGeometry()
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("removed", new BufferAttribute(removed, 1))
    .setIndex(new BufferAttribute(faces, 1));
  return new Mesh(inGroups(geometry), [facesMaterial]);
}
