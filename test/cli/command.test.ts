// These run the built command, so they need `npm run build` first.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, watch, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { encodeCloud } from "../../src/formats/write.ts";
import { concat, las, lasPositions, read, seeded, withHeightsIn, withSystem } from "../formats/support/files.ts";
import { laz, lazChunks } from "../formats/support/laz.ts";
import { torus } from "../formats/support/meshes.ts";

const command = resolve(manifest.bin.zeroset);
const folder = mkdtempSync(join(tmpdir(), "zeroset-command-"));
afterAll(() => rmSync(folder, { recursive: true }));

const put = (name, content) => writeFileSync(join(folder, name), content);
const get = (name) => readFileSync(join(folder, name));
const zeroset = (line) => spawnSync(process.execPath, [command, ...line.split(" ")], { cwd: folder, encoding: "utf8" });

function json(line) {
  const { status, stdout, stderr } = zeroset(`${line} --json`);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const ring = torus(90, 30);
put(
  "ring.xyz",
  `${concat((await encodeCloud({ positions: Float64Array.from(ring.positions) }, "xyz")).chunks)}nan 0 0\n`,
);

test("--version and --help answer on standard output", () => {
  expect(zeroset("--version")).toMatchObject({ status: 0, stdout: `${manifest.version}\n` });
  expect(zeroset("--help").stdout).toMatch(/reconstruct.*info.*convert/s);
  expect(zeroset("reconstruct --help")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("--cell <LENGTH>"),
  });
});

describe("reconstruct", () => {
  test("prints a summary and nothing else", () => {
    const { status, stdout, stderr } = zeroset("reconstruct ring.xyz -o ring.STL");
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(/^verdict +A sound watertight solid\.\n.*volume +1\.77/s);
    expect(stdout).not.toMatch(/subdomains/);
    expect(zeroset("reconstruct ring.xyz -o ring.STL --verbose").stdout).toMatch(
      /^verdict .*watertight +yes\n.*points used +2,700 of 2,701\npoints dropped +1 invalid\n.*read .*write /s,
    );
    expect(Number(/triangles +([\d,]+)/.exec(stdout)[1].replaceAll(",", ""))).toBe(get("ring.STL").readUInt32LE(80));
  });

  test.each(["obj", "off", "glb", "3mf"])("decimates into %s", (format) => {
    const report = json(`reconstruct ring.xyz -o small.${format} --triangles 500 --cell 0.08 --unit m`);
    expect(report).toMatchObject({ triangles: 500, watertight: true, parts: 1, invalid: 1, output: `small.${format}` });
    expect(get(`small.${format}`).length).toBeGreaterThan(3000);
  });

  test("meshes a project to the same bytes without a fit, and fits again only for an option of the fit", () => {
    json("reconstruct ring.xyz -o direct.ply --cell 0.07 --offset -0.01");
    json("reconstruct ring.xyz -o ring.zeroset --cell 0.07");
    const again = json("reconstruct ring.zeroset -o again.ply --offset -0.01 --threads 1");
    expect([again.seconds.fit, get("again.ply").equals(get("direct.ply"))]).toEqual([undefined, true]);
    const refitted = json("reconstruct ring.zeroset -o again.ply --method mls");
    expect(refitted).toMatchObject({
      method: "mls",
      seconds: { fit: expect.any(Number) },
      notes: [expect.stringContaining("fitted again")],
    });
    expect(json("info ring.zeroset")).toMatchObject({ format: "zeroset", points: 2700 });
  });

  test("writes the ground of a LAS file as an ESRI grid", async () => {
    const random = seeded(1);
    const points = Array.from({ length: 1500 }, (_, point) => {
      const [x, y, isTree] = [Math.round(4e4 * random()), Math.round(4e4 * random()), point % 5 === 0];
      return { steps: [x, y, Math.round(x / 10) + (isTree ? 9000 : 0)], class: isTree ? 5 : 2 };
    });
    put("hill.las", las(points, 1));
    expect(json("reconstruct hill.las -o hill.asc --cell 2").surface).toBe("terrain");
    const { positions } = (await read("hill.asc", get("hill.asc"))).cloud;
    expect(positions.length / 3).toBeGreaterThan(300);
    for (let at = 0; at < positions.length; at += 3)
      expect(positions[at + 2]).toBeCloseTo(100 + (positions[at] - 500_000) / 10, 1);
    expect(existsSync(join(folder, "hill.prj"))).toBe(false);

    // Heights in feet stay so in a grid, whose .prj says as much, and also by way of a project.
    const system = withHeightsIn('"foot",0.3048');
    put("feet.las", withSystem(las([...points, { ...points[1], withheld: true }], 6), system));
    expect(json("info feet.las")).toMatchObject({ points: 1501, withheld: 1, units: "metre", heightUnits: "foot" });
    json("reconstruct feet.las -o feet.zeroset --surface terrain --cell 2");
    json("reconstruct feet.zeroset -o feet.asc");
    expect(String(get("feet.prj")).trim()).toBe(system);
    const inFeet = (await read("feet.asc", get("feet.asc"))).cloud.positions;
    expect([...inFeet]).toEqual([...positions].map((value) => expect.closeTo(value, 2)));
  });
});

test("convert merges files of any format, in order and to the last bit", async () => {
  const chunks = lazChunks([30, 30], seeded(1));
  put("a.laz", laz(chunks, 7));
  put("b.csv", "7;0,1;0,2;0,3\n");
  put("c.las", las(chunks[0], 0));
  expect(json("convert a.laz c.las -o merged.ply")).toMatchObject({ points: 90, invalid: 0 });
  expect((await read("merged.ply", get("merged.ply"))).cloud.positions).toEqual(
    lasPositions([...chunks.flat(), ...chunks[0]]),
  );
  json("convert b.csv -o b.xyz --columns _,z,y,x");
  expect(get("b.xyz").toString()).toBe("0.3 0.2 0.1\n");
});

test("convert can add outward normals", async () => {
  json("convert ring.xyz -o normals.ply --estimate-normals --ascii");
  const { normals } = (await read("normals.ply", get("normals.ply"))).cloud;
  expect(Math.max(...ring.normals.map((value, at) => Math.abs(value - normals[at])))).toBeLessThan(0.15);
});

test("info describes a cloud, even one too small to mesh", () => {
  const found = json("info ring.xyz");
  expect(found).toMatchObject({
    format: "text",
    points: 2700,
    invalid: 1,
    normals: false,
    colors: false,
    columns: "x,y,z",
  });
  expect([found.bounds.max[0], found.spacing]).toEqual([expect.closeTo(1.3), expect.closeTo(0.07, 1)]);
  put("one.las", las([{ steps: [123, 0, 0], class: 2 }], 0));
  expect(zeroset("info one.las").stdout).toMatch(
    /minimum +500000.123 4000000 100\n.*classes +2 \(1\)\n.*spacing +unknown/s,
  );
});

test.each([
  ["empty", "", /empty/],
  ["few", "1 2 3\n4 5 7\n", /Too few points/],
  ["equal", "1 2 3\n".repeat(50), /same|equal|one place|too few/],
  ["line", Array.from({ length: 50 }, (_, step) => `${step} ${2 * step} 1\n`).join(""), /line/],
])("a file that is %s gets one message, exit code 1 and no output", (name, content, cause) => {
  put(`${name}.xyz`, content);
  const { status, stdout, stderr } = zeroset(`reconstruct ${name}.xyz -o never.ply`);
  expect([status, stdout, existsSync(join(folder, "never.ply"))]).toEqual([1, "", false]);
  expect(stderr).toMatch(new RegExp(`^error: ${name}\\.xyz: [^\\n]+\\n$`));
  expect(stderr.split(": ").slice(2).join()).toMatch(cause);
});

test.each([
  ["reconstruct gone.ply -o gone/a.ply", 1, "gone/a.ply: cannot be written"],
  ["convert ring.xyz -o ./ring.xyz", 1, "also an input"],
  ["reconstruct ring.xyz", 2, "--output"],
  ["reconstruct ring.xyz -o a.fbx", 2, "must end in one of .ply"],
  ["reconstruct gone.ply -o a.ply --cell fine", 2, "cell must be auto or a length above 0"],
  ["reconstruct ring.xyz -o a.asc --surface closed", 2, "needs --surface terrain"],
  ["reconstruct ring.xyz -o a.ply --threads 0", 2, "from 1 up"],
  ["info ring.xyz --columns x,y", 2, "needs all of x, y, z"],
  ["info ring.xyz --cel 1", 2, "unknown option"],
])("%s exits with %i", (line, status, message) => {
  expect(zeroset(line)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
});

describe.skipIf(process.platform === "win32")("the old file stays whole", () => {
  const expectUntouched = () => {
    expect(get("old.xyz").toString()).toBe("old");
    expect(readdirSync(folder).filter((name) => name.startsWith("."))).toEqual([]);
  };

  test("when the disk takes no more", () => {
    put("old.xyz", "old");
    const limited = [
      "-c",
      'trap "" XFSZ; ulimit -f 8; exec "$@"',
      "sh",
      process.execPath,
      command,
      "convert",
      "ring.xyz",
      "-o",
      "old.xyz",
    ];
    expect(spawnSync("sh", limited, { cwd: folder, encoding: "utf8" })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("old.xyz: cannot be written"),
    });
    expectUntouched();
  });

  test("on Ctrl-C in the middle of writing", async () => {
    put("old.xyz", "old");
    put("large.ply", concat((await encodeCloud({ positions: new Float64Array(6e6).map(seeded(1)) }, "ply")).chunks));
    const child = spawn(process.execPath, [command, "convert", "large.ply", "-o", "old.xyz"], { cwd: folder });
    const watcher = watch(
      folder,
      (event, name) => event === "change" && name.endsWith(".part") && !child.killed && child.kill("SIGINT"),
    );
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    watcher.close();
    expectUntouched();
  });
});
