import type { Options } from "../options.ts";

/** The first option that needs the whole cloud or the whole mesh at once, as a flag, if there is one. */
export function needsWhole({ isolate, thickness, texture, method }: Options): string | undefined {
  if (isolate) return "--isolate";
  if (thickness > 0) return "--thickness";
  if (texture > 0) return "--texture";
  return method === "global" ? "--method global" : undefined;
}
