import {
  BufferAttribute,
  BufferGeometry,
  InstancedBufferAttribute,
  InstancedBufferGeometry,
  LineSegments,
  Mesh,
  Points,
} from "three";
import { DOUBT, glslColor, INSIDE, material, OUTSIDE } from "./shading.ts";

const LAYER_COLORS = { normals: "#2fc98f", subdomains: "#a78bfa", strays: "#ff4d6a" };

const normalMaterial = material({
  vertexShader: /* glsl */ `
    varying vec3 world;
    varying float tip;
    void main() { gl_Position = project(position); world = inWorld(position); tip = float(gl_VertexID % 2); }
  `,
  fragmentShader: /* glsl */ `
    varying vec3 world;
    varying float tip;
    void main() {
      if (clipped(world)) discard;
      gl_FragColor = vec4(${glslColor(LAYER_COLORS.normals)} * mix(0.45, 1.15, tip), 1.0);
    }
  `,
});

/** A line from each point along its normal, brightest at the tip. */
export function normalsObject(points: Float32Array, normals: Float32Array, length: number): LineSegments {
  const ends = new Float32Array(2 * points.length);
  for (let at = 0; at < points.length; at += 3) {
    const scale = length / Math.hypot(normals[at], normals[at + 1], normals[at + 2]);
    for (let axis = 0; axis < 3; axis++) {
      ends[2 * at + axis] = points[at + axis];
      ends[2 * at + 3 + axis] = points[at + axis] + (scale * normals[at + axis] || 0);
    }
  }
  return new LineSegments(new BufferGeometry().setAttribute("position", new BufferAttribute(ends, 3)), normalMaterial);
}

/** Round markers whose fourth coordinate chooses between two colours. Those that are hidden show through faintly. */
function markerMaterial(negative: string, positive: string, hidden: boolean) {
  return material({
    vertexShader: /* glsl */ `
      attribute vec4 marker;
      varying vec3 shade;
      void main() {
        gl_Position = clipped(inWorld(marker.xyz)) ? NOWHERE : project(marker.xyz);
        gl_PointSize = 4.5 * pixelRatio;
        shade = marker.w < 0.0 ? ${glslColor(negative)} : ${glslColor(positive)};
      }
    `,
    fragmentShader: /* glsl */ `
      varying vec3 shade;
      void main() {
        if (length(gl_PointCoord - 0.5) > 0.5) discard;
        gl_FragColor = vec4(shade, ${hidden ? "0.4" : "1.0"});
      }
    `,
    transparent: hidden,
    depthTest: !hidden,
  });
}

const MARKERS = {
  offSurface: [false, true].map((hidden) => markerMaterial(INSIDE, OUTSIDE, hidden)),
  strays: [false, true].map((hidden) => markerMaterial(LAYER_COLORS.strays, LAYER_COLORS.strays, hidden)),
};

export function markersObject(kind: keyof typeof MARKERS, markers: Float32Array): Points {
  const geometry = new BufferGeometry().setAttribute("marker", new BufferAttribute(markers, 4));
  for (const pass of [0, 1]) geometry.addGroup(0, markers.length / 4, pass);
  return new Points(geometry, MARKERS[kind]);
}

/** A doubt's ring shows through whatever is in front of it, and leaves the place inside it clear. */
function ballMaterial(color: string, isRing: boolean) {
  return material({
    vertexShader: /* glsl */ `
      attribute vec4 ball;
      varying vec2 corner;
      void main() {
        corner = position.xy;
        vec4 centre = modelViewMatrix * vec4(ball.xyz, 1.0);
        centre.xyz += vec3(corner, ${isRing ? "0.0" : "1.0"}) * ball.w * worldScale();
        gl_Position = clipped(inWorld(ball.xyz)) ? NOWHERE : projectionMatrix * centre;
      }
    `,
    fragmentShader: /* glsl */ `
      varying vec2 corner;
      void main() {
        float radius = length(corner), rim = smoothstep(1.0 - 2.0 * fwidth(radius), 1.0, radius);
        if (radius > 1.0) discard;
        gl_FragColor = vec4(${glslColor(color)}, ${isRing ? "rim" : "0.1 + 0.25 * pow(radius, 4.0) + 0.6 * rim"});
      }
    `,
    transparent: true,
    depthWrite: false,
    depthTest: !isRing,
  });
}

const BALLS = { subdomains: ballMaterial(LAYER_COLORS.subdomains, false), doubts: ballMaterial(DOUBT, true) };

/** Each ball (x, y, z, radius) as a bubble that faces the camera. */
export function ballsObject(kind: keyof typeof BALLS, balls: Float32Array): Mesh {
  const geometry = new InstancedBufferGeometry();
  geometry.setAttribute("position", new BufferAttribute(Float32Array.of(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0), 3));
  geometry.setAttribute("ball", new InstancedBufferAttribute(balls, 4));
  geometry.setIndex([0, 1, 2, 0, 2, 3]);
  geometry.instanceCount = balls.length / 4;
  return new Mesh(geometry, BALLS[kind]);
}
