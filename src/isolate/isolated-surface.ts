import type { Workspace } from "../compute/workspace.ts";
import { InputError } from "../errors.ts";
import type { Extraction, FittedSurface } from "../extract/surface.ts";
import type { FieldSamples } from "../implicit/field.ts";
import type { MethodLayers } from "../implicit/layers.ts";
import type { Options } from "../options.ts";
import type { SurfaceArchive } from "../project/archive.ts";
import type { Base, FitReport } from "../report.ts";
import { dot, minus, type Vector3 } from "../vector.ts";
import { cutAtBase } from "./cut.ts";
import type { Isolation } from "./isolate.ts";

/** An object on its base: the upper half of a surface that was fitted to it and its mirror image. */
export class IsolatedSurface implements FittedSurface {
  private constructor(
    private readonly doubled: FittedSurface,
    readonly kept: Uint8Array,
    readonly report: FitReport & { base: Base },
  ) {}

  static of(doubled: FittedSurface, { base, kept }: Isolation): IsolatedSurface {
    const { points, doubts } = doubled.report;
    const count = kept.reduce((sum, mark) => sum + mark, 0);
    const strays = doubled.layers(0).strays.filter((point) => point < count).length;
    const duplicates = Math.floor(points.duplicates / 2);
    const isAbove = ([x, y, z]: number[]): boolean => dot(minus([x, y, z], base.point), base.normal) >= 0;
    return new IsolatedSurface(doubled, kept, {
      ...doubled.report,
      points: {
        given: kept.length,
        used: count - strays - duplicates,
        duplicates,
        strays,
        unused: kept.length - count,
      },
      ...(doubts && { doubts: doubts.map((doubt) => ({ ...doubt, places: doubt.places.filter(isAbove) })) }),
      base,
    });
  }

  static restored(doubled: FittedSurface, { report, arrays: { kept } }: SurfaceArchive, base: Base): IsolatedSurface {
    const isVector = (vector: Vector3): boolean => vector?.length === 3 && vector.every(Number.isFinite);
    if (
      !(kept instanceof Uint8Array && kept.length === report.points.given && [base.point, base.normal].every(isVector))
    ) {
      throw new InputError("The fitted field is damaged: its base, or its list of the object's points, is not valid.");
    }
    return new IsolatedSurface(doubled, kept, { ...report, base });
  }

  async extract(work: Workspace, options: Options, coarseness: number): Promise<Extraction> {
    const whole = await this.doubled.extract(work, options, coarseness);
    const mesh = await cutAtBase(work, whole.mesh, this.report.base, whole.cell, this.report.surface === "closed");
    return { ...whole, mesh, specks: Math.ceil(whole.specks / 2), tunnels: Math.ceil(whole.tunnels / 2) };
  }

  evaluate(points: Float64Array): FieldSamples {
    const { values, gradients, ...rest } = this.doubled.evaluate(points);
    const { point, normal } = this.report.base;
    for (let at = 0; at < values.length; at++) {
      const depth = dot(minus(point, [points[3 * at], points[3 * at + 1], points[3 * at + 2]]), normal);
      if (depth <= values[at]) continue;
      values[at] = depth;
      gradients.set([-normal[0], -normal[1], -normal[2]], 3 * at);
    }
    return { ...rest, values, gradients };
  }

  layers(limit: number): MethodLayers {
    const { origin, points, normals, offSurface, subdomains, strays } = this.doubled.layers(2 * limit);
    const { point, normal } = this.report.base;
    const level = dot(minus(point, origin), normal);
    const above = (places: Float32Array, width: number, values = places): Float32Array =>
      values
        .filter((_, at) => {
          const first = at - (at % width);
          return dot([places[first], places[first + 1], places[first + 2]], normal) >= level;
        })
        .slice(0, width * limit);
    const sources = new Uint32Array(this.kept.length - this.report.points.unused);
    for (let point = 0, next = 0; point < this.kept.length; point++) if (this.kept[point]) sources[next++] = point;
    return {
      origin,
      points: above(points, 3),
      normals: above(points, 3, normals),
      offSurface: above(offSurface, 4),
      subdomains: above(subdomains, 4),
      strays: strays.filter((stray) => stray < sources.length).map((stray) => sources[stray]),
    };
  }

  heightGrid(options: Options): Iterable<Uint8Array> {
    return this.doubled.heightGrid(options);
  }

  archive(): SurfaceArchive {
    const archive = this.doubled.archive();
    return { ...archive, report: this.report, arrays: { ...archive.arrays, kept: this.kept } };
  }
}
