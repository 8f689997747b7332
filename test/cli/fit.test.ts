import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { SaxesParser } from "saxes";
import { afterAll, expect, test } from "vitest";
import { halton } from "../scattered/test-functions.ts";

const folder = mkdtempSync(join(tmpdir(), "zeroset-fit-"));
afterAll(() => rmSync(folder, { recursive: true }));

const fit = (...flags) =>
  spawnSync(process.execPath, [resolve("dist/cli/zeroset.js"), "fit", ...flags], { cwd: folder, encoding: "utf8" });
const write = (name, lines) => writeFileSync(join(folder, name), `${lines.join("\n")}\n`);
const read = (name) => readFileSync(join(folder, name), "utf8");
const rounded = (csv) =>
  csv
    .trimEnd()
    .split("\n")
    .map((line) => line.replace(/-?\d[\d.e+-]*/g, (text) => Math.round(1e6 * text) / 1e6));

const places = Array.from({ length: 30 }, (_, n) => [halton(n + 1, 2), halton(n + 1, 3)]);
write(
  "plane.txt",
  places.map(([x, y]) => `${x} ${y} ${1 + 2 * x - 3 * y}`),
);
write("at.txt", ["0.5 0.5", "1 0"]);
const expected = ["x,y,value,dx,dy", "0.5,0.5,0.5,2,-3", "1,0,3,2,-3"];

test("values and gradients go to standard output, and the summary to standard error", () => {
  const { status, stdout, stderr } = fit("plane.txt", "--at", "at.txt");
  expect([status, ...rounded(stdout)]).toEqual([0, ...expected]);
  expect(stderr).toContain("read as x, y, value");
  expect(stderr).toContain("global, cubic kernel");
});

test("a spreadsheet's columns are found by their names, and incomplete rows are counted", () => {
  const rows = places.map(([x, y], n) => `${n};${1 + 2 * x - 3 * y};${y};${x}`.replaceAll(".", ","));
  write("sheet.csv", ["ID;Depth;Y;X", ...rows, "30;;0,1;0,1"]);
  const result = JSON.parse(fit("sheet.csv", "--at", "at.txt", "-o", "out.csv", "--json").stdout);
  expect(result).toMatchObject({ dimension: 2, columns: "_,value,y,x", invalid: 1 });
  expect(rounded(read("out.csv"))).toEqual(expected);
});

test.each([
  ["Northing,Easting,Depth", "Easting,Northing", []],
  ["y,x,value", "X_m,Y_m", []],
  ["along,across,depth", "across,along", []],
  ["Northing,Easting,Depth", "Easting,Northing", ["--columns", "y,x,value"]],
])("the columns of %s are matched by name among places with %s", (header, placesHeader, flags) => {
  write("named.csv", [header, ...places.map(([x, y]) => `${y},${x},${1 + 2 * x - 3 * y}`)]);
  write("named-at.csv", [placesHeader, "1,0"]);
  const { samples, warnings } = JSON.parse(fit("named.csv", "--at", "named-at.csv", "--json", ...flags).stdout);
  expect(samples.values[0]).toBeCloseTo(3, 9);
  expect(warnings).toEqual([]);
});

test("with nowhere to evaluate, it reports the leave-one-out error", () => {
  const { leaveOneOut } = JSON.parse(
    fit("plane.txt", "--columns", "x,_,value", "--smoothing", "auto", "--json").stdout,
  );
  expect(leaveOneOut.rms).toBeGreaterThan(0.5);
  expect(fit("plane.txt", "--method", "shepard").stdout).toMatch(/leave-one-out error +RMS 0\.\d+/);
});

test("hermite reads gradients, and a grid spans the data", () => {
  write("slopes.txt", ["0 0 0", "1 1 2", "2 4 4"]);
  const { samples } = JSON.parse(
    fit("slopes.txt", "--method", "hermite", "--degree", "2", "--grid", "5", "--json").stdout,
  );
  expect(samples.points).toEqual([0, 0.5, 1, 1.5, 2]);
  expect(samples.values[3]).toBeCloseTo(2.25, 9);
  expect(samples.gradients[3]).toBeCloseTo(3, 9);
});

test("--power adds a column that is 0 at the data and grows away from it", () => {
  write("far.txt", [places[3].join(" "), "1.1 0.5", "3 0.5"]);
  const [header, ...rows] = fit("plane.txt", "--at", "far.txt", "--power").stdout.trimEnd().split("\n");
  const [atSite, near, far] = rows.map((row) => Number(row.split(",")[5]));
  expect(header).toBe("x,y,value,dx,dy,power");
  expect(atSite).toBeLessThan(1e-6);
  expect(near).toBeGreaterThan(0.01);
  expect(far).toBeGreaterThan(10 * near);
});

test("a large global fit reports its iterations, and is the same on any number of threads", () => {
  const many = Array.from({ length: 2500 }, (_, n) => [halton(n + 1, 2), halton(n + 1, 3)]);
  write(
    "many.txt",
    many.map(([x, y]) => `${x} ${y} ${Math.sin(4 * x) * y}`),
  );
  const [one, two] = ["1", "2"].map((threads) =>
    fit("many.txt", "--method", "global", "--grid", "20", "--threads", threads),
  );
  expect(one.stderr).toMatch(/solved in: \d+ iterations, residual \d\.\de-[789]/);
  expect(two.stdout).toBe(one.stdout);
  expect(Number(one.stdout.trimEnd().split("\n").at(-1).split(",")[2])).toBeCloseTo(Math.sin(4), 2);
});

test("two columns give their curve as SVG", () => {
  write(
    "loop.xy",
    places.map(([turn]) => `${10 + 2 * Math.cos(2 * Math.PI * turn)} ${Math.sin(2 * Math.PI * turn)}`),
  );
  expect(JSON.parse(fit("loop.xy", "-o", "loop.svg", "--json").stdout)).toMatchObject({ curves: 1, closed: 1 });
  const tags = {};
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => Object.assign(tags, { [name]: attributes }));
  parser.write(read("loop.svg")).close();
  const [left, unit, top] = read("loop.svg")
    .match(/x = (\S+) \+ (\S+) u, y = (\S+) -/)
    .slice(1)
    .map(Number);
  for (const pair of tags.path.d.slice(1, -1).split(" ")) {
    const [u, v] = pair.split(",").map(Number);
    expect(Math.hypot((left + unit * u - 10) / 2, top - unit * v)).toBeCloseTo(1, 2);
  }
});

write("one.txt", ["1", "2", "3"]);
test.each([
  [["missing.txt"], 1, "missing.txt: cannot be read"],
  [["one.txt"], 1, "one.txt: it has 1 column"],
  [["plane.txt", "--at", "one.txt"], 1, "one.txt: expected 2 columns"],
  [["plane.txt", "-o", "curve.svg"], 1, "plane.txt: expected 2 columns"],
  [["plane.txt", "--shape", "wide"], 2, "shape must be auto or a number above 0, not wide"],
  [["plane.txt", "--grid", "1"], 2, "2 or more nodes"],
  [["plane.txt", "--columns", "x,z,value"], 2, "columns must name"],
  [["plane.txt", "--power"], 2, "--power needs places"],
  [["plane.txt", "--grid", "3", "--power", "--method", "mls"], 2, "mls has no power function"],
  [["plane.txt", "-o", "out.csv"], 2, "nothing to write"],
])("%j is refused", (flags, status, cause) => {
  expect(fit(...flags)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(cause) });
});
