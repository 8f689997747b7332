import { spawn } from "node:child_process";
import { once } from "node:events";
import { launchOptions } from "../e2e/browser.ts";

/** A bare DevTools connection. Playwright records every request's body, which would swamp both time and memory. */
export async function openPage(url, profile) {
  const { executablePath, args } = launchOptions();
  const flags = ["--headless", "--remote-debugging-pipe", "--window-size=800,640", `--user-data-dir=${profile}`];
  const quiet = ["--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
  const asRoot = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const child = spawn(
    executablePath,
    [...args, ...flags, ...quiet, ...asRoot, "--disable-dev-shm-usage", "about:blank"],
    {
      stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"],
    },
  );
  const waiting = [];
  let unread = "";
  child.stdio[4].setEncoding("utf8").on("data", (text) => {
    const messages = (unread + text).split("\0");
    unread = messages.pop();
    for (const message of messages.map((each) => JSON.parse(each))) waiting[message.id]?.(message);
  });
  async function browser(method, params = {}, sessionId = undefined) {
    const { result, error } = await new Promise((resolve) => {
      child.stdio[3].write(`${JSON.stringify({ id: waiting.push(resolve) - 1, method, params, sessionId })}\0`);
    });
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }
  const { targetId } = await browser("Target.createTarget", { url: "about:blank" });
  const { sessionId } = await browser("Target.attachToTarget", { targetId, flatten: true });
  const page = (method, params) => browser(method, params, sessionId);
  await page("Page.navigate", { url });
  return {
    browser,
    page,
    evaluate: async (expression) => (await page("Runtime.evaluate", { expression, awaitPromise: true })).result,
    async close() {
      void browser("Browser.close");
      await once(child, "exit");
    },
  };
}
