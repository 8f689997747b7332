import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "test/e2e",
  // Generous limits: the tests wait on state, and a machine that renders in software can be very slow.
  timeout: 240_000,
  expect: { timeout: 60_000 },
  // One test mostly waits on its page, which would leave a core idle.
  workers: 2,
  fullyParallel: true,
  reporter: "list",
  use: {
    viewport: { width: 900, height: 600 },
    // Software pays for every pixel that it draws.
    deviceScaleFactor: 0.5,
    permissions: ["clipboard-read", "clipboard-write"],
  },
});
