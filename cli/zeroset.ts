#!/usr/bin/env node
import { Command, CommanderError, Option } from "commander";
import manifest from "../package.json" with { type: "json" };
import { InputError, OptionError } from "../src/errors.ts";
import { UNITS } from "../src/formats/writers/units.ts";
import { addFitCommand } from "./fit-flags.ts";
import { columnsFlag, jsonFlag, optionFlags, threadsFlag } from "./flags.ts";

const UNUSABLE_INPUT = 1;
const WRONG_USAGE = 2;

// Each command's code is loaded only when it runs, which keeps start-up short.
const program = new Command("zeroset")
  .description("Turns 3D scans into meshes.")
  .version(manifest.version)
  .showHelpAfterError("Add --help to see the usage.")
  .exitOverride();

const reconstruct = program
  .command("reconstruct")
  .summary("turn a scan into a mesh")
  .description("Turns point clouds, or one project, into a mesh. Lengths are in the file's units.")
  .argument("<IN...>", "point clouds, or folders or zips of them, which are merged; or a .zeroset project")
  .requiredOption(
    "-o, --output <OUT>",
    "a mesh (.ply, .obj, .stl, .off, .glb, .3mf), an ESRI grid (.asc) or a project (.zeroset)",
  )
  .option("--align", "align the scans first, and leave out those that cannot be placed")
  .option("--ascii", "write PLY or STL as text")
  .option(
    "--memory <SIZE>",
    "the memory to use, such as 2G; a cloud that needs more is meshed in tiles (default: half of the machine's, up to 4G)",
  )
  .option("-v, --verbose", "print every figure of the summary, and not just the main ones")
  .addOption(
    new Option("--unit <UNIT>", "the unit of the coordinates, for 3MF (default: mm) and GLB (default: m)").choices(
      UNITS,
    ),
  )
  .action(async (inputs, flags) => (await import("./reconstruct.ts")).reconstruct(inputs, flags));
for (const flag of [columnsFlag, threadsFlag, jsonFlag, ...optionFlags]) reconstruct.addOption(flag);

program
  .command("align")
  .summary("bring scans into one frame")
  .description("Places scans that come in any order and pose, in the first one's frame, and merges those that fit.")
  .argument("<SCAN...>", "point clouds, a folder or a zip of them, or a .zeroset project")
  .requiredOption("-o, --output <MERGED>", "a cloud (.ply, .xyz), or a project (.zeroset) that keeps each scan's pose")
  .option("--ascii", "write PLY as text")
  .addOption(columnsFlag)
  .addOption(threadsFlag)
  .addOption(jsonFlag)
  .action(async (inputs, flags) => (await import("./align.ts")).align(inputs, flags));

program
  .command("info")
  .summary("describe a cloud")
  .description("Prints a cloud's count, bounds, attributes, coordinate system, spacing and estimated noise.")
  .argument("<IN...>", "point clouds, or folders or zips of them, which are merged; or a .zeroset project")
  .addOption(columnsFlag)
  .addOption(threadsFlag)
  .addOption(jsonFlag)
  .action(async (inputs, flags) => (await import("./info.ts")).info(inputs, flags));

program
  .command("app", { isDefault: true })
  .summary("open the app (the default)")
  .description("Opens the desktop app, or serves it to a browser where there can be no window.")
  .argument("[FILE...]", "clouds, folders or zips to merge and open, or a project")
  .option("--browser", "serve the app on this computer only, and print its address")
  .option("--no-open", "leave the browser shut")
  .action(async (files, flags) => (await import("./app.ts")).app(files, flags));

program
  .command("convert")
  .summary("write a cloud in another format")
  .description("Writes every valid point, in order and at full precision. Several inputs are merged.")
  .argument("<IN...>", "point clouds, or folders or zips of them")
  .requiredOption("-o, --output <OUT>", "the cloud to write: .ply or .xyz")
  .option("--ascii", "write PLY as text")
  .option("--estimate-normals", "add oriented normals, in place of any that the file has")
  .addOption(columnsFlag)
  .addOption(threadsFlag)
  .addOption(jsonFlag)
  .action(async (inputs, flags) => (await import("./convert.ts")).convert(inputs, flags));

addFitCommand(program);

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
