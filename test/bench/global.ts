// How the dense and the iterative global solver grow, on boreholes. `global.ts KERNEL COUNT...` runs other cases.
import { runOnPool } from "../../src/compute/steps.ts";
import { withWorkspace } from "../../src/compute/workspace.ts";
import { openModel, sampleSum } from "../../src/rbf/global/summation.ts";
import { hasShape } from "../../src/rbf/kernels.ts";
import { fitRecipe, flattestShape } from "../../src/scattered/global.ts";
import { fitPartition } from "../../src/scattered/partition.ts";
import { SiteIndex } from "../../src/scattered/site-index.ts";
import { laySubdomains } from "../../src/scattered/subdomains.ts";
import { nodePlatform } from "../../workers/node.ts";
import { ThreadPool } from "../../workers/pool.ts";
import { boreholes, haltonPoints, sample } from "../scattered/test-functions.ts";

const LARGEST_DENSE = 4000;
const [kernel = "linear", ...given] = process.argv.slice(2);
const counts = given.length > 0 ? given.map(Number) : [1000, 2000, 4000, 20_000, 200_000];
const places = haltonPoints(100_000, 3).map((x, at) => (at % 3 === 2 ? x / 2 : x));
const pool = new ThreadPool(nodePlatform);

async function timed(work) {
  const [start, usage] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const tenths = (seconds) => Number(seconds.toFixed(1));
  return {
    result,
    seconds: tenths((performance.now() - start) / 1000),
    busy: tenths(process.cpuUsage(usage).user / 1e6),
  };
}

const rows = {};
for (const count of counts) {
  const points = boreholes(count);
  const values = sample((x, y, z) => Math.sin(5 * x + 3 * z) * Math.cos(4 * y), points, 3);
  const sites = { dimension: 3, count, points, values };
  const index = new SiteIndex(points, 3);
  const basis = { kernel, dimension: 3, degree: 1, hermite: false };
  const shape = hasShape(kernel) ? flattestShape(kernel, index) : null;
  const recipe = { basis, shape, shapeUnit: "length", ridge: 0, typicalRadius: 1, tolerance: 0 };
  const dense =
    count <= LARGEST_DENSE && (await timed(() => fitPartition(sites, laySubdomains(sites, index, Infinity), recipe)));
  await withWorkspace(pool, {}, async (work) => {
    const { result: fit, seconds, busy } = await timed(() => runOnPool(fitRecipe(work, sites, recipe, 0)));
    const evaluation = await timed(async () =>
      runOnPool(sampleSum(work, await runOnPool(openModel(work, fit.model, fit.library)), places, 3)),
    );
    rows[`${kernel}, ${count} sites`] = {
      "dense seconds": dense ? dense.seconds : "",
      "iterative seconds": seconds,
      "processor seconds": busy,
      iterations: fit.iterations,
      residual: fit.residual.toExponential(1),
      "seconds for 100,000 places": evaluation.seconds,
      "peak MB": Math.round(process.resourceUsage().maxRSS / 1024),
    };
  });
}
pool.dispose();
console.table(rows);
