import { InvalidArgumentError, Option } from "commander";
import { OptionError } from "../src/errors.ts";
import { extensionOf } from "../src/formats/common/source.ts";
import { OPTION_NAMES, OPTIONS, type Options } from "../src/options.ts";

/** The flags of every command that reads a cloud. */
export interface CommonFlags {
  columns?: string;
  threads?: number;
  json?: boolean;
}

const PLACEHOLDERS: Partial<Record<keyof Options, string>> = {
  triangles: "N",
  shape: "NUMBER",
  texture: "PIXELS",
  up: "AXIS",
  scale: "FACTOR",
};

export const columnsFlag = new Option(
  "--columns <LIST>",
  "what each column of a text file holds, such as x,y,z,_,r,g,b (also nx,ny,nz and class; _ skips one)",
);

export const threadsFlag = new Option("--threads <N>", "threads to use (default: one a core)").argParser((text) => {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 1 up.");
  return Number(text);
});

export const jsonFlag = new Option("--json", "print the result as JSON");

/** A flag for each option of the schema. None has a default here, so that a project's own options stand unless overridden. */
export const optionFlags = OPTION_NAMES.flatMap((name) => {
  const { choices, help, default: fallback } = OPTIONS[name];
  if (typeof fallback === "boolean") {
    // The negative one overrides a project. Coming second, it sets no default.
    return [new Option(`--${name}`, help).helpGroup("Surface:"), new Option(`--no-${name}`).hideHelp()];
  }
  const placeholder = PLACEHOLDERS[name] ?? (choices ? "NAME" : "LENGTH");
  const values = choices ? `${choices.join(", ")}; ` : "";
  return new Option(`--${name} <${placeholder}>`, `${help} (${values}default: ${fallback})`)
    .argParser((text) => (text.trim() === "" || Number.isNaN(Number(text)) ? text : Number(text)))
    .helpGroup("Surface:");
});

/** The format that the extension of an output names. */
export function outputFormat<Format extends string>(path: string, formats: readonly Format[]): Format {
  const format = formats.find((name) => name === extensionOf(path));
  if (!format) throw new OptionError(`${path}: the output must end in one of .${formats.join(", .")}.`);
  return format;
}
