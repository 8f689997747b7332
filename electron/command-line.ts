import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** The files on a command line. Chromium adds switches of its own, and an unpackaged app is named before its files. */
export function filesIn(argv: string[], cwd: string, packaged: boolean): string[] {
  const operands = argv.filter((argument) => !argument.startsWith("-"));
  return operands.slice(packaged ? 1 : 2).map((operand) => resolve(cwd, pathOf(operand)));
}

/** A Linux launcher may pass a file as a URL. One that names no local file stays as it is, to be reported as missing. */
function pathOf(operand: string): string {
  try {
    return /^file:\//i.test(operand) ? fileURLToPath(operand) : operand;
  } catch {
    return operand;
  }
}
