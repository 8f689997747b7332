// Opens, reconstructs and exports one large cloud several times in one window, and prints times and memory.
// After a build: npx tsx test/bench/app.ts [POINTS] [ROUNDS]. Memory is read with `ps`, so not on Windows.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { startServer } from "../e2e/server.ts";
import { openPage } from "./devtools.ts";
import { writeCloud } from "./rippled-ball.ts";

const [points = 10_000_000, rounds = 5] = process.argv.slice(2).map(Number);

const folder = mkdtempSync(join(tmpdir(), "zeroset-bench-"));
await writeCloud(join(folder, "ball.ply"), { points });
const server = await startServer(folder);
const { browser, page, evaluate, close } = await openPage(server.url, join(folder, "profile"));
const exported = join(folder, "ball-mesh.ply");

async function megabytes() {
  const { processInfo } = await browser("SystemInfo.getProcessInfo");
  const resident = (id) => Number(execFileSync("ps", ["-o", "rss=", "-p", String(id)])) / 1024;
  const largest = (type) => Math.max(...processInfo.filter((each) => each.type === type).map(({ id }) => resident(id)));
  return `page ${largest("renderer").toFixed(0)} MB, graphics ${largest("GPU").toFixed(0)} MB, host ${resident(server.id).toFixed(0)} MB`;
}

const textOf = async (selector) => (await evaluate(`document.querySelector("${selector}")?.textContent`)).value;
const shows = (selector) => async () => (await textOf(selector)) !== undefined;
const press = (name) => evaluate(`document.querySelector("button[title^=${name}]").click()`);

async function choose() {
  const { objectId } = await evaluate('document.getElementById("file-chooser")');
  await page("DOM.setFileInputFiles", { objectId, files: [join(folder, "ball.ply")] });
}

async function exportShown() {
  await press("Export");
  await timed(() => {}, shows("dialog"));
  await evaluate(`document.querySelector("[aria-label='As shown']").click()`);
  await evaluate(`document.querySelector("dialog [type=submit]").click()`);
}

/** Holds the triangle slider at each level in turn, and times how long the likeness takes to reach the page. */
async function slide(levels) {
  const slider = document.querySelector("[aria-label='Few to all']");
  const post = Worker.prototype.postMessage;
  const times = [];
  for (const level of levels) {
    const began = performance.now();
    const budget = await new Promise((resolve) => {
      Worker.prototype.postMessage = function (request) {
        this.addEventListener("message", ({ data }) => "result" in data && resolve(request.input.budget));
        post.call(this, request);
      };
      slider.value = level;
      slider.dispatchEvent(new Event("input"));
    });
    times.push(`${budget} in ${Math.round(performance.now() - began)} ms`);
    for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame);
  }
  return times.join(", ");
}

/** Waits until the graphics have caught up, so that every round holds the same things when it is measured. */
async function drawn() {
  for (let frame = 0; frame < 4; frame++) await evaluate("new Promise(requestAnimationFrame)");
  if (await shows(".lost")()) console.log("The browser has given up on the graphics.");
}

async function timed(start, isDone) {
  const began = performance.now();
  await start();
  while (!(await isDone())) {
    const problem = await textOf("[role=alert]");
    if (problem) throw new Error(problem);
    await setTimeout(100);
  }
  return `${((performance.now() - began) / 1000).toFixed(1)} s`;
}

try {
  await browser("Browser.setDownloadBehavior", { behavior: "allow", downloadPath: folder });
  await timed(() => {}, shows("#file-chooser"));
  for (let round = 1; round <= rounds; round++) {
    const open = await timed(choose, shows("aside:not(:has([aria-label=Report]))"));
    const reconstruct = await timed(() => press("Reconstruct"), shows("[aria-label=Report]"));
    const write = await timed(exportShown, () => existsSync(exported));
    await drawn();
    const sizes = `${await textOf("[aria-label=Report] dd")} triangles, ${Math.round(statSync(exported).size / 1e6)} MB`;
    console.log(`${round}: open ${open}, reconstruct ${reconstruct}, export ${write} (${sizes}); ${await megabytes()}`);
    rmSync(exported);
  }
  console.log(`Triangle slider: ${(await evaluate(`(${slide})([0.8, 0.7, 0.6, 0.5, 0.4, 0.5, 0.6, 0.7])`)).value}`);
} finally {
  await close();
  await server.stop();
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
