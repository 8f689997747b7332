import { OptionError } from "../errors.ts";
import type { Options } from "../options.ts";

/** Refuses, before any long work, options of the finished mesh that are at odds with others. */
export function checkFinishing({ up, isolate, surface }: Options): void {
  if (up === "base" && !isolate) throw new OptionError("--up base needs --isolate, which finds the base.");
  if (surface === "terrain" && isolate) throw new OptionError("--isolate does not apply to a terrain.");
  if (surface === "terrain" && /[xy]/.test(up)) {
    throw new OptionError(`A terrain's heights are along z, so its up cannot be ${up}. Use --surface open.`);
  }
}
