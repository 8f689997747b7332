import { existsSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import schema from "app-builder-lib/scheme.json" with { type: "json" };
import { expect, test } from "vitest";
import config from "../../electron-builder.json" with { type: "json" };
import { CLOUD_EXTENSIONS } from "../../src/formats/read.ts";

test("the builder's config fits its schema, which does refuse a misspelt key", () => {
  const validate = new Ajv({ strict: false }).compile(schema);
  validate(config);
  expect(validate.errors).toBeNull();
  expect(validate({ ...config, electronFuses: { runAsNod: false } })).toBe(false);
});

// The schema cannot check these.
test("its entry point and icon exist, and the icon is large enough for macOS", () => {
  expect(existsSync(config.extraMetadata.main)).toBe(true);
  expect(readFileSync(config.icon).readUInt32BE(16)).toBeGreaterThanOrEqual(512);
});

test("it claims only files that the app opens", () => {
  for (const { ext } of [...config.mac.fileAssociations, ...config.linux.fileAssociations]) {
    expect(CLOUD_EXTENSIONS).toContain(ext);
  }
});

test("on Windows, where a claim makes it the default program, it claims only its own projects", () => {
  expect([...config.fileAssociations, ...(config.win.fileAssociations ?? [])].map(({ ext }) => ext)).toEqual([
    "zeroset",
  ]);
});

test("it builds for both kinds of Mac, and an AppImage that needs no libfuse2", () => {
  expect(config.mac.target).toEqual([{ target: "dmg", arch: "universal" }]);
  expect(config.toolsets.appimage).toMatch(/^[1-9]/);
});
