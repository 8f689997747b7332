import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";

const MAY_IMPORT = {
  src: ["src/"],
  workers: ["src/", "workers/"],
  electron: ["src/", "workers/", "electron/"],
  renderer: ["src/", "workers/", "renderer/", "electron/shared/"],
  cli: ["src/", "workers/", "cli/", "electron/host/", "electron/binary.ts", "package.json"],
};

test.each(Object.entries(MAY_IMPORT))("%s imports only from %j", (layer, allowed) => {
  const files = readdirSync(layer, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  const imports = files.flatMap((name) => {
    const file = join(layer, name);
    return [...readFileSync(file, "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, target]) => ({
      file,
      target,
    }));
  });
  const isAllowed = ({ file, target }) => {
    if (target.startsWith("node:")) return layer !== "src" && layer !== "renderer";
    const path = join(dirname(file), target).replaceAll(sep, "/");
    return !target.startsWith(".") || !/\.(tsx?|json)$/.test(target) || allowed.some((start) => path.startsWith(start));
  };
  expect(imports.length).toBeGreaterThan(0);
  expect(imports.filter((found) => !isAllowed(found))).toEqual([]);
});
