// Fits a million Halton samples of Franke's function with the default settings, on one thread.
import { fitScattered } from "../../src/scattered/fit.ts";
import { errors, franke, gridPoints, haltonPoints, sample } from "../scattered/test-functions.ts";

/** The error that Fasshauer (2007) reaches with a million points. */
const PUBLISHED_RMS = 1.03e-6;

const count = Number(process.argv[2] ?? 1e6);
const points = haltonPoints(count, 2);
const values = sample(franke, points, 2);
const grid = gridPoints(40, 2);

const start = performance.now();
const usage = process.cpuUsage();
const fit = fitScattered({ points, values });
const { rms, max } = errors(fit.evaluate(grid).values, sample(franke, grid, 2));
const seconds = (performance.now() - start) / 1000;

console.table({
  [`Franke, ${count} points`]: {
    subdomains: fit.report.subdomains,
    "RMS error": rms.toExponential(2),
    "published RMS": PUBLISHED_RMS.toExponential(2),
    "largest error": max.toExponential(2),
    seconds: seconds.toFixed(1),
    "processor seconds": (process.cpuUsage(usage).user / 1e6).toFixed(1),
    "peak MB": Math.round(process.resourceUsage().maxRSS / 1024),
  },
});
