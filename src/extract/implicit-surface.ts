import type { Workspace } from "../compute/workspace.ts";
import { OptionError } from "../errors.ts";
import { archiveField } from "../implicit/archive.ts";
import type { FieldSamples } from "../implicit/field.ts";
import { evaluateField } from "../implicit/field.ts";
import type { Fitted } from "../implicit/fit.ts";
import type { MethodLayers } from "../implicit/layers.ts";
import { sampleLayers } from "../implicit/layers.ts";
import type { Options } from "../options.ts";
import type { SurfaceArchive } from "../project/archive.ts";
import type { FitReport } from "../report.ts";
import { extractMesh } from "./extract.ts";
import type { Extraction, FittedSurface } from "./surface.ts";

/** A partition-of-unity field. It lives in its pool's memory until that pool takes on another. */
export class ImplicitSurface implements FittedSurface {
  readonly report: FitReport;

  constructor(
    private readonly home: Workspace,
    private readonly fitted: Fitted,
  ) {
    this.report = fitted.report;
  }

  extract(work: Workspace, options: Options, coarseness: number): Promise<Extraction> {
    if (work.pool !== this.home.pool) throw new Error("This surface belongs to another pool.");
    return extractMesh(work, this.alive.field, options, this.report, coarseness);
  }

  evaluate(points: Float64Array): FieldSamples {
    return this.home.briefly((work) => evaluateField(work, this.alive.field, points));
  }

  layers(limit: number): MethodLayers {
    return this.home.briefly((work) => sampleLayers(work, this.alive, limit));
  }

  heightGrid(): never {
    throw new OptionError("Only a terrain can be written as an ESRI grid.");
  }

  archive(): SurfaceArchive {
    return archiveField(this.alive);
  }

  private get alive(): Fitted {
    if (this.fitted.field.samples.isFreed) throw new Error("This surface was replaced by a later fit.");
    return this.fitted;
  }
}
