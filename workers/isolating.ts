// The stages round the fit of an object that stands on a table.

import type { Cloud } from "../src/cloud/cloud.ts";
import type { Workspace } from "../src/compute/workspace.ts";
import type { FittedSurface } from "../src/extract/surface.ts";
import { isolateObject } from "../src/isolate/isolate.ts";
import { IsolatedSurface } from "../src/isolate/isolated-surface.ts";
import { withMirrorImage } from "../src/isolate/mirror.ts";
import type { Options } from "../src/options.ts";

export { IsolatedSurface };

type Fit = (work: Workspace, cloud: Cloud, options: Options) => Promise<FittedSurface>;

const NO_TABLE =
  "No table or floor with something standing on it was found, so nothing was isolated. The scan must show some of the table all round the object.";
const MINOR_OBJECT =
  "What was isolated is a small part of what the scan shows. If another thing was meant, crop the scan to that and the table round it.";

export async function fitIsolated(work: Workspace, cloud: Cloud, options: Options, fit: Fit): Promise<FittedSurface> {
  const isolation = await work.stage("isolate", isolateObject, cloud);
  if (isolation) {
    const surface = options.surface === "auto" ? "closed" : options.surface;
    const doubled = await fit(work, withMirrorImage(cloud, isolation), { ...options, surface });
    if (isolation.isMinor) doubled.report.warnings.unshift(MINOR_OBJECT);
    return IsolatedSurface.of(doubled, isolation);
  }
  const whole = await fit(work, cloud, options);
  whole.report.warnings.unshift(NO_TABLE);
  return whole;
}
