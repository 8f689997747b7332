#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { InputError, OptionError } from "../src/errors.ts";
import { columnsFlag, jsonFlag, threadsFlag } from "./flags.ts";

const UNUSABLE_INPUT = 1;
const WRONG_USAGE = 2;

// Each command's code is loaded only when it runs, which keeps start-up short.
const program = new Command("zeroset")
  .description("Turns 3D scans into meshes.")
  .version(manifest.version)
  .showHelpAfterError("Add --help to see the usage.")
  .exitOverride();

program
  .command("convert")
  .summary("write a cloud in another format")
  .description("Writes every valid point, in order and at full precision. Several inputs are merged.")
  .argument("<IN...>", "point clouds")
  .requiredOption("-o, --output <OUT>", "the cloud to write: .ply or .xyz")
  .option("--ascii", "write PLY as text")
  .addOption(columnsFlag)
  .addOption(threadsFlag)
  .addOption(jsonFlag)
  .action(async (inputs, flags) => (await import("./convert.ts")).convert(inputs, flags));

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  else if (error instanceof InputError || error instanceof OptionError) {
    process.stderr.write(`error: ${error.message}\n`);
    process.exitCode = error instanceof InputError ? UNUSABLE_INPUT : WRONG_USAGE;
  } else throw error;
}
