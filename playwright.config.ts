import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "test/e2e",
  // Generous limits: the tests wait on state, and a machine that renders in software can be very slow.
  timeout: 240_000,
  expect: { timeout: 60_000 },
  workers: 1,
  reporter: "list",
  use: { viewport: { width: 900, height: 600 }, permissions: ["clipboard-read", "clipboard-write"] },
});
