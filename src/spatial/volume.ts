import type { Vector3 } from "../vector.ts";

/** A regular grid of nodes. Its values are in arrays beside it, x running fastest. Places are in cells from the first node. */
export class Volume {
  readonly count: number;
  readonly strides: Vector3;

  constructor(readonly sizes: Vector3) {
    this.strides = [1, sizes[0], sizes[0] * sizes[1]];
    this.count = sizes[0] * sizes[1] * sizes[2];
  }

  placeOf(node: number): Vector3 {
    const [, row, layer] = this.strides;
    return [node % row, Math.floor((node % layer) / row), Math.floor(node / layer)];
  }

  private holds(x: number, y: number, z: number): boolean {
    return x >= 0 && y >= 0 && z >= 0 && x < this.sizes[0] - 1 && y < this.sizes[1] - 1 && z < this.sizes[2] - 1;
  }

  /** Shares a unit out among the eight nodes round a place. */
  splat(values: Float32Array, x: number, y: number, z: number): void {
    if (!this.holds(x, y, z)) return;
    const [, row, layer] = this.strides;
    const first = (x | 0) + (y | 0) * row + (z | 0) * layer;
    for (let corner = 0; corner < 8; corner++) {
      const share =
        (corner & 1 ? x % 1 : 1 - (x % 1)) * (corner & 2 ? y % 1 : 1 - (y % 1)) * (corner & 4 ? z % 1 : 1 - (z % 1));
      values[first + (corner & 1) + (corner & 2 ? row : 0) + (corner & 4 ? layer : 0)] += share;
    }
  }

  /** Trilinear, and 0 outside. */
  sample(values: Float32Array, x: number, y: number, z: number): number {
    if (!this.holds(x, y, z)) return 0;
    const row = this.strides[1];
    const u = x - (x | 0);
    const v = y - (y | 0);
    const w = z - (z | 0);
    const low = (x | 0) + (y | 0) * row + (z | 0) * this.strides[2];
    const high = low + this.strides[2];
    const below =
      (1 - v) * ((1 - u) * values[low] + u * values[low + 1]) +
      v * ((1 - u) * values[low + row] + u * values[low + row + 1]);
    const above =
      (1 - v) * ((1 - u) * values[high] + u * values[high + 1]) +
      v * ((1 - u) * values[high + row] + u * values[high + row + 1]);
    return (1 - w) * below + w * above;
  }

  /** A Gaussian blur. The values must be 0 near the walls, as rows run on into each other. */
  blurred(values: Float32Array, deviation: number): Float32Array {
    const reach = Math.ceil(2.5 * deviation);
    const taps = Float32Array.from({ length: reach + 1 }, (_, step) => Math.exp(-0.5 * (step / deviation) ** 2));
    const total = taps.reduce((sum, tap) => sum + 2 * tap, -taps[0]);
    return this.strides.reduce((source, stride) => {
      const target = new Float32Array(this.count);
      for (let node = reach * stride; node < this.count - reach * stride; node++) {
        const value = source[node] / total;
        if (value === 0) continue;
        target[node] += value;
        for (let step = 1; step <= reach; step++) {
          target[node - step * stride] += taps[step] * value;
          target[node + step * stride] += taps[step] * value;
        }
      }
      return target;
    }, values);
  }
}
