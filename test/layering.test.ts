import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";
import { expect, test } from "vitest";

const MAY_IMPORT = {
  src: [],
  workers: ["src/"],
  host: ["src/", "workers/"],
  library: ["src/", "workers/", "host/files/"],
  electron: ["src/", "workers/", "host/"],
  renderer: ["src/", "workers/", "host/protocol/"],
  cli: ["src/", "workers/", "host/", "package.json"],
};

/** The plain subjects, and then those of the pipeline. Each imports only earlier ones, and the files at the top of `src`. */
const SUBJECTS = [
  ...["compute", "cloud", "mesh", "spatial", "rbf", "formats", "project", "scattered"],
  ...["align", "prepare", "normals", "implicit", "extract", "terrain", "isolate", "finish", "assess", "tiles"],
];

const imports = Object.keys(MAY_IMPORT).flatMap((layer) =>
  readdirSync(layer, { recursive: true })
    .filter((name) => /\.tsx?$/.test(name))
    .flatMap((name) => {
      const file = `${layer}/${name.replaceAll(sep, "/")}`;
      return [...readFileSync(file, "utf8").matchAll(/(?:from |import\()"((?:\.|node:)[^"]+)"/g)].map(([, target]) => ({
        layer,
        file,
        target: target.startsWith(".") ? posix.join(posix.dirname(file), target) : target,
      }));
    }),
);
// The kernels leave the extension out.
const code = imports.filter(({ target }) => /\.(tsx?|json)$/.test(target) || existsSync(`${target}.ts`));

test.each(Object.entries(MAY_IMPORT))("%s imports only from itself and %j", (layer, allowed) => {
  const own = code.filter((found) => found.layer === layer);
  expect(own.length).toBeGreaterThan(0);
  expect(own.filter(({ target }) => ![`${layer}/`, ...allowed].some((start) => target.startsWith(start)))).toEqual([]);
});

test("the engine and the page use nothing of Node's", () => {
  const isPortable = (file) => /^(src|renderer|host\/protocol)\//.test(file);
  expect(imports.filter(({ file, target }) => isPortable(file) && target.startsWith("node:"))).toEqual([]);
});

test("a subject imports only those that come before it", () => {
  const folders = readdirSync("src", { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(SUBJECTS).toEqual(expect.arrayContaining(folders.map(({ name }) => name)));
  const rank = (path) => SUBJECTS.indexOf(path.split("/")[1]);
  expect(code.filter(({ layer, file, target }) => layer === "src" && rank(target) > rank(file))).toEqual([]);
});

test("no folders import each other in a circle", () => {
  const edges = new Map();
  for (const { file, target } of code) {
    const [from, to] = [file, target].map(posix.dirname);
    if (from !== to) edges.set(from, (edges.get(from) ?? new Set()).add(to));
  }
  const cleared = new Set();
  const circleFrom = (path) => {
    const folder = path.at(-1);
    if (path.indexOf(folder) < path.length - 1) return path.slice(path.indexOf(folder));
    if (cleared.has(folder)) return undefined;
    const circle = [...(edges.get(folder) ?? [])].reduce(
      (found, next) => found ?? circleFrom([...path, next]),
      undefined,
    );
    if (!circle) cleared.add(folder);
    return circle;
  };
  expect(edges.size).toBeGreaterThan(20);
  expect([...edges.keys()].map((folder) => circleFrom([folder])).find(Boolean)).toBeUndefined();
});
