import { runOnPool } from "../compute/steps.ts";
import type { Workspace } from "../compute/workspace.ts";
import { InputError } from "../errors.ts";
import { restoreField } from "../implicit/archive.ts";
import { type FittedGlobally, fitGlobalField } from "../implicit/global.ts";
import type { MethodLayers } from "../implicit/layers.ts";
import type { Oriented } from "../normals/orient.ts";
import type { Options } from "../options.ts";
import type { SurfaceArchive } from "../project/archive.ts";
import { archiveModel, unarchiveModel } from "../project/global-model.ts";
import { openModel } from "../rbf/global/summation.ts";
import { spreadIndices } from "../sampling.ts";
import { ImplicitSurface } from "./implicit-surface.ts";

/** An implicit surface whose field is one function. */
export class GlobalSurface extends ImplicitSurface {
  private constructor(
    home: Workspace,
    private readonly global: FittedGlobally,
  ) {
    super(home, global);
  }

  static async fit(work: Workspace, oriented: Oriented, options: Options, hasColors: boolean): Promise<GlobalSurface> {
    return new GlobalSurface(work, await work.stage("fit", fitGlobalField, oriented, options, hasColors));
  }

  static async restore(work: Workspace, archive: SurfaceArchive): Promise<GlobalSurface> {
    const model = unarchiveModel(archive, 3);
    const { offsets } = archive.arrays;
    if (!(offsets instanceof Float32Array && offsets.length === model.weights.length)) {
      throw new InputError("The fitted field is damaged: its offsets are missing or of the wrong length.");
    }
    const fitted = await restoreField(work, archive);
    const field = { ...fitted.field, sum: await runOnPool(openModel(work, model)) };
    return new GlobalSurface(work, { ...fitted, field, model, offsets: offsets.slice() });
  }

  /** It has no subdomains, and its off-surface points are those that became centres. */
  override layers(limit: number): MethodLayers {
    const { model, offsets, field } = this.global;
    const { origin, unit } = model.basis;
    const off = [...offsets.keys()].filter((centre) => offsets[centre] !== 0);
    const offSurface = [...spreadIndices(off.length, limit)].flatMap((at) => [
      ...origin.map((start, axis) => start + unit * model.centres[3 * off[at] + axis]),
      offsets[off[at]],
    ]);
    return {
      ...super.layers(limit),
      offSurface: Float32Array.from(offSurface, (number) => number * field.frame.scale),
      subdomains: new Float32Array(0),
    };
  }

  override archive(): SurfaceArchive {
    const plain = super.archive();
    const { numbers, arrays } = archiveModel(this.global.model);
    return {
      ...plain,
      numbers: { ...plain.numbers, ...numbers },
      arrays: { ...plain.arrays, ...arrays, offsets: this.global.offsets.slice() },
    };
  }
}
