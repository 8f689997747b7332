import { afterEach, expect, test, vi } from "vitest";
import { withProgress } from "../../cli/terminal.ts";

const wasTerminal = process.stderr.isTTY;
afterEach(() => {
  process.stderr.isTTY = wasTerminal;
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

async function drawnOn(isTerminal: boolean) {
  process.stderr.isTTY = isTerminal;
  vi.stubEnv("TERM", "xterm");
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const failing = withProgress(async (onProgress) => {
    onProgress?.({ stage: "fit", fraction: 0.5 });
    throw new Error("no luck");
  });
  await expect(failing).rejects.toThrow("no luck");
  return write.mock.calls.map(([text]) => text).join("");
}

test("a terminal gets a bar, which is cleared even after a failure", async () => {
  const [, after] = (await drawnOn(true)).split(/Fitting +█{15}░{15} 50%/).slice(-2);
  expect(after).toContain("\x1b[2K");
});

test("a pipe gets none", async () => {
  expect(await drawnOn(false)).toBe("");
});
