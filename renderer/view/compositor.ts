// Eye-dome lighting: Boucheny, "Visualisation scientifique de grands volumes de données", 2009.
import {
  DepthTexture,
  type PerspectiveCamera,
  type Scene,
  ShaderMaterial,
  Vector2,
  type WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { FullScreenQuad } from "three/addons/postprocessing/Pass.js";
import { shared } from "./shading.ts";

const vertexShader = /* glsl */ `
  varying vec2 place;
  void main() { place = uv; gl_Position = vec4(position.xy, 0.0, 1.0); }
`;

// Points are drawn with an alpha of 0, which marks the pixels that take eye-dome lighting.
const fragmentShader = /* glsl */ `
  uniform sampler2D colors, depths;
  uniform vec2 pixel, range;
  uniform float strength, focalLength, pixelRatio;
  varying vec2 place;

  float logDepth(vec2 at) { return -log(range.y - textureLod(depths, at, 0.0).r * (range.y - range.x)); }

  void main() {
    vec4 color = texture2D(colors, place);
    float shade = 1.0;
    if (color.a < 1.0 && strength > 0.0) {
      float here = logDepth(place), slope = 0.0, walls = 0.0;
      vec3 wall = vec3(0.0);
      for (int tap = 0; tap < 8; tap++) {
        float angle = float(tap) * 0.785398, reach = (tap % 2 == 0 ? 1.5 : 4.5) * pixelRatio;
        vec2 there = place + vec2(cos(angle), sin(angle)) * reach * pixel;
        float rise = (here - logDepth(there)) * focalLength / reach;
        slope += clamp(rise, 0.0, 7.0);
        if (tap % 2 == 1 && rise > 7.0) { walls++; wall += textureLod(colors, there, 0.0).rgb; }
      }
      shade = mix(exp(-strength * slope / 8.0), 1.0, color.a);
      // Nearer points on three sides mean a chink in a surface, which would otherwise show as a black speck.
      if (walls >= 3.0) { color.rgb = wall / walls; shade = 0.74; }
    }
    gl_FragColor = vec4(color.rgb * shade, 1.0);
  }
`;

/** Draws the scene off screen, then to the canvas with the points shaded by their depth. */
export class Compositor {
  eyeDome = true;
  private readonly target = new WebGLRenderTarget(1, 1, { samples: 4, depthTexture: new DepthTexture(1, 1) });
  private readonly uniforms = {
    colors: { value: this.target.texture },
    depths: { value: this.target.depthTexture },
    pixel: { value: new Vector2() },
    range: { value: new Vector2() },
    strength: { value: 0 },
    focalLength: shared.focalLength,
    pixelRatio: shared.pixelRatio,
  };
  private readonly quad = new FullScreenQuad(
    new ShaderMaterial({ uniforms: this.uniforms, vertexShader, fragmentShader, depthTest: false }),
  );

  render(renderer: WebGLRenderer, scene: Scene, camera: PerspectiveCamera): void {
    const { width, height } = renderer.domElement;
    this.target.setSize(width, height);
    this.uniforms.pixel.value.set(1 / width, 1 / height);
    this.uniforms.range.value.set(camera.near, camera.far);
    this.uniforms.strength.value = this.eyeDome ? 0.34 : 0;
    renderer.setRenderTarget(this.target);
    renderer.render(scene, camera);
    renderer.setRenderTarget(null);
    this.quad.render(renderer);
  }
}
