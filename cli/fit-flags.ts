import { type Command, Option } from "commander";
import { KERNEL_NAMES } from "../src/kernel-names.ts";
import { SCATTERED_METHODS, type ScatteredOptions } from "../src/scattered/options.ts";
import { jsonFlag, threadsFlag } from "./flags.ts";

export interface FitFlags extends ScatteredOptions {
  at?: string;
  grid?: number[];
  output?: string;
  columns?: string;
  leaveOneOut?: boolean;
  power?: boolean;
  threads?: number;
  json?: boolean;
}

/** Text that is no number is passed on as it is, for the check of the options to name. */
const numberOrWord = (text: string): number | string =>
  text.trim() === "" || Number.isNaN(Number(text)) ? text : Number(text);

export function addFitCommand(program: Command): void {
  program
    .command("fit")
    .summary("fit a function to scattered values, or a curve to points in the plane")
    .description(
      "Fits a function of 1 to 3 coordinates, and writes its values and gradients as CSV. " +
        "With neither --at nor --grid it reports the leave-one-out error. " +
        "With -o CURVE.svg, DATA holds x and y alone, and the curve through those points is drawn.",
    )
    .argument("<DATA>", "a table with the coordinates and then the value in each row; for hermite, also the gradient")
    .option("--at <POINTS>", "a table of the places at which to evaluate the fit")
    .addOption(
      new Option("--grid <N>", "evaluate on a grid over the data, with N nodes along each axis (or 80,40)")
        .argParser((text) => text.split(",").map(Number))
        .conflicts("at"),
    )
    .option("-o, --output <OUT>", "write to a .csv or .svg file")
    .addOption(new Option("--method <NAME>", "how to fit (default: auto)").choices(SCATTERED_METHODS))
    .addOption(new Option("--kernel <NAME>", "the radial basis function (default: by method)").choices(KERNEL_NAMES))
    .option("--shape <NUMBER>", "the kernel's shape parameter, per unit of length (default: auto)", numberOrWord)
    .option("--degree <N>", "degree of the polynomial, up to 2; -1 for none (default: 1, or by kernel)", numberOrWord)
    .option("--smoothing <NUMBER>", "noise to smooth away, as a standard deviation, or auto (default: 0)", numberOrWord)
    .option("--tolerance <NUMBER>", "use only as many centres as bring the fit this close to the values", numberOrWord)
    .option("--leave-one-out", "report the leave-one-out error as well")
    .option("--power", "add the power function as a column: 0 at the data, and larger the less it says about a place")
    .option("--columns <LIST>", "what each column of numbers holds, such as _,x,y,value (also z and dx,dy,dz)")
    .addOption(threadsFlag)
    .addOption(jsonFlag)
    .action(async (data, flags) => (await import("./fit.ts")).fit(data, flags));
}
