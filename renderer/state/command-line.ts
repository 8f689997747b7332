import { OPTION_NAMES, OPTIONS, type Options } from "../../src/options.ts";

/** One word for a POSIX shell, or on Windows for PowerShell. Nothing inside single quotes is expanded by either. */
function quote(word: string, platform: string): string {
  if (/^[\w./][\w./:+-]*$/.test(word)) return word;
  // PowerShell also takes typographic single quotes for quotes.
  return `'${platform === "win32" ? word.replace(/['\u2018-\u201b]/g, "$&$&") : word.replaceAll("'", "'\\''")}'`;
}

export interface Invocation {
  inputs: string[];
  output: string;
  options: Options;
  /** Further flags by name. True is a flag without a value. */
  flags: Record<string, string | boolean | undefined>;
  /** The options that the input holds, if it is a project. They take the place of the defaults. */
  held?: Options;
}

/** The command that makes the same mesh as the app. */
export function commandLine({ inputs, output, options, flags, held }: Invocation, platform: string): string {
  const file = (path: string) => quote(path.startsWith("-") ? `./${path}` : path, platform);
  const words = ["zeroset", "reconstruct", ...inputs.map(file), "-o", file(output)];
  for (const name of OPTION_NAMES) {
    const value = options[name];
    if (value === OPTIONS[name].default && (!held || value === held[name])) continue;
    if (typeof value === "boolean") words.push(value ? `--${name}` : `--no-${name}`);
    else words.push(`--${name}`, String(value));
  }
  for (const [name, value] of Object.entries(flags)) {
    if (value) words.push(`--${name}`, ...(value === true ? [] : [quote(value, platform)]));
  }
  return words.join(" ");
}
