import { checkWritable } from "../host/files/write.ts";
import { writeTogether } from "../host/files/write-together.ts";
import { OptionError } from "../src/errors.ts";
import { checkTextureFormat, type Encoded, TEXTURE_FORMATS } from "../src/formats/write.ts";
import { OPTIONS, type Options } from "../src/options.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Ctrl-C ends the command at once, except while a temporary file exists. Then the signal is held back until `work`
 * has removed that file, and raised again, so that a calling shell or script sees the interruption.
 */
export async function guarded<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const abort = (name: NodeJS.Signals): void => controller.abort(name);
  for (const name of SIGNALS) process.on(name, abort);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, abort);
    if (controller.signal.aborted) process.kill(process.pid, controller.signal.reason);
  }
}

/** Refuses flags that the format would lose, and sets aside any such options of a project. */
export function suitedTo<Given extends { [Name in keyof Options]?: unknown }>(format: string, given: Given): Given {
  if (format === "zeroset" || TEXTURE_FORMATS.some((name) => name === format)) return given;
  if (given.texture) checkTextureFormat(format);
  if (format !== "asc") return { ...given, texture: 0 };
  const lost = (["thickness", "scale", "up"] as const).find(
    (name) => ![undefined, OPTIONS[name].default, "z"].some((harmless) => given[name] === harmless),
  );
  if (lost) throw new OptionError(`--${lost} does not apply to an ESRI grid, which holds the scan's own heights.`);
  return { ...given, texture: 0, thickness: 0, scale: 1, up: "auto" };
}

export function checkOutput(path: string, inputs: readonly string[]): Promise<void> {
  return guarded(() => checkWritable(path, inputs));
}

export function writeOutput(
  path: string,
  chunks: Iterable<Uint8Array>,
  companions?: Encoded["companions"],
): Promise<void> {
  return guarded((signal) => writeTogether(path, { chunks, companions }, signal));
}
