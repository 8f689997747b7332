import CRC32 from "crc-32";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { bytesSource } from "../../src/formats/common/source.ts";
import { resolveOptions } from "../../src/options.ts";
import { encodeContainer } from "../../src/project/container.ts";
import { applyEdits, encodeProject, noEdits, readProject } from "../../src/project/project.ts";

const sourceOf = (bytes) => bytesSource("work.zeroset", bytes);

const cloud = {
  positions: Float64Array.of(5e6 + 0.001, 1, 2, 3, 4, 5, 6, 7, 8),
  normals: Float32Array.of(0, 0, 1, 0, 1, 0, Number.NaN, 0, 0),
  colors: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9),
  classes: Uint8Array.of(2, 1, 2),
  scans: [{ start: 0, count: 3, position: [1, 2, 3] }],
  faces: Uint32Array.of(0, 2, 1),
  system: {
    name: "A grid",
    epsg: 26915,
    wkt: 'PROJCS["A grid"]',
    isGeographic: false,
    unit: { name: "metre", metres: 1 },
    heightUnit: { name: "foot", metres: 0.3048 },
    heightScale: 0.3048,
  },
};
/** A quarter turn about z, and then 10 along x. */
const pose = [0, -1, 0, 10, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
const placed = { placed: true, pose, overlap: 0.5, residual: 0.01, viewpoint: [0, 0, 9] };
const parts = [
  { name: "a.ply", start: 0, count: 1 },
  { name: "b.ply", start: 1, count: 1, placement: { ...placed, placed: false, residual: null, reason: "ambiguous" } },
  { name: "c.ply", start: 2, count: 1, placement: placed },
];
const marks = { removed: Uint8Array.of(1, 0, 0), flipped: Uint8Array.of(0, 1, 0) };
const project = {
  name: 'Größe "1" </script>',
  cloud,
  edits: { ...marks, parts },
  unit: "in",
  options: resolveOptions({ cell: 0.1, kernel: "gaussian" }),
  surface: {
    kind: "implicit",
    report: { points: { given: 3 }, warnings: ["one"], seconds: { fit: 0.5 }, shape: null },
    numbers: { far: Infinity, zero: -0, third: 1 / 3 },
    arrays: { none: new Int32Array(0), part: Uint32Array.of(1, 2, 3, 4).subarray(1, 3) },
  },
};
const bytes = Buffer.concat([...encodeProject(project)]);

describe("a project file", () => {
  test("gives back all that was saved", async () => {
    expect(await readProject(sourceOf(bytes))).toEqual(project);
  });

  test("needs no attributes, edits or surface", async () => {
    const bare = { ...project, cloud: { positions: cloud.positions }, edits: noEdits(cloud), surface: null };
    expect(await readProject(sourceOf(Buffer.concat([...encodeProject(bare)])))).toStrictEqual(bare);
  });

  test("streams a large shared array in unshared chunks", async () => {
    const positions = new Float64Array(new SharedArrayBuffer(24 * 400_000));
    for (let at = 0; at < positions.length; at++) positions[at] = Math.sin(at);
    const chunks = [...encodeProject({ ...project, cloud: { positions }, edits: noEdits({ positions }) })];
    expect(chunks.every((chunk) => chunk.length <= 1 << 22 && chunk.buffer instanceof ArrayBuffer)).toBe(true);
    const read = await readProject(sourceOf(Buffer.concat(chunks)));
    expect(read.cloud.positions.every((value, at) => value === positions[at])).toBe(true);
  });

  test("is refused by name when any one byte is changed", async () => {
    for (let at = 0; at < bytes.length; at++) {
      const changed = Buffer.from(bytes);
      changed[at] ^= 1 << (at % 8);
      const cause = at < 8 ? /^work.zeroset: this is not a Zeroset project/ : /^work.zeroset: the project is damaged/;
      await expect(readProject(sourceOf(changed))).rejects.toThrow(cause);
    }
  });

  test("is refused when it is cut anywhere, or runs on", async () => {
    await expect(readProject(sourceOf(bytes.subarray(0, 0)))).rejects.toThrow("empty");
    for (let size = 1; size < bytes.length; size++) {
      await expect(readProject(sourceOf(bytes.subarray(0, size)))).rejects.toThrow("cut short");
    }
    await expect(readProject(sourceOf(Buffer.concat([bytes, bytes])))).rejects.toThrow("past its end");
  });

  test("says when a newer version saved it", async () => {
    const newer = Buffer.from(bytes);
    newer.writeUInt32LE(3, 8);
    newer.writeInt32LE(CRC32.buf(newer.subarray(0, 20)), 20);
    await expect(readProject(sourceOf(newer))).rejects.toThrow(/newer Zeroset.*version 3/);
  });

  const content = { name: "", options: {}, surface: null };
  const positions = ["cloud/positions", cloud.positions];
  test.each([
    ["no valid name", { ...content, name: 1 }, [positions]],
    ["holds no cloud", content, []],
    ["cloud/colors has the wrong type or length", content, [positions, ["cloud/colors", new Uint8Array(3)]]],
    ["a face has a corner past", content, [positions, ["cloud/faces", Uint32Array.of(0, 1, 3)]]],
    ["cloud/faces has the wrong type or length", content, [positions, ["cloud/faces", Uint32Array.of(0, 1)]]],
    ["list of scans does not match", { ...content, parts: parts.slice(1) }, [positions]],
    ["list of scans does not match", { ...content, parts: parts.slice(0, 2) }, [positions]],
    [
      "no valid parts.0.placement.pose",
      { ...content, parts: [{ ...parts[0], placement: { ...placed, pose: [1] } }] },
      [positions],
    ],
    ["cell must be", { ...content, options: { cell: -1 } }, [positions]],
    ["past the last point", { ...content, scans: [{ start: 2, count: 2, position: [0, 0, 0] }] }, [positions]],
  ])("with sound checksums is still checked: %s", async (cause, content, arrays) => {
    const file = Buffer.concat([...encodeContainer({ content, arrays: new Map(arrays) })]);
    const error = await readProject(sourceOf(file)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(cause);
  });
});

test("edits remove and flip points without touching the original", () => {
  const edited = applyEdits(cloud, marks);
  expect([...edited.positions]).toEqual([3, 4, 5, 6, 7, 8]);
  expect(edited.normals[1]).toBe(-1);
  expect(edited.scans).toEqual([{ start: 0, count: 2, position: [1, 2, 3] }]);
  expect(cloud.normals[4]).toBe(1);
  expect(applyEdits(cloud, noEdits(cloud))).toBe(cloud);
});

test("edits move the scans that were placed, and drop those that were left out", () => {
  const normals = Float32Array.of(0, 0, 1, 0, 1, 0, 1, 0, 0);
  const edits = { removed: new Uint8Array(3), flipped: Uint8Array.of(0, 0, 1), parts };
  const edited = applyEdits({ positions: cloud.positions, normals }, edits);
  expect([...edited.positions]).toEqual([5e6 + 0.001, 1, 2, 3, 6, 8]);
  expect([...edited.normals].map((part) => part + 0)).toEqual([0, 0, 1, 0, -1, 0]);
  expect(edited.scans).toEqual([{ start: 1, count: 1, position: [10, 0, 9] }]);
  expect([...cloud.positions.subarray(6)]).toEqual([6, 7, 8]);
});

test("a face is turned over only when all of its corners are flipped", () => {
  const facesWith = (...flipped) => [
    ...applyEdits(cloud, { ...noEdits(cloud), flipped: Uint8Array.of(...flipped) }).faces,
  ];
  expect(facesWith(1, 1, 1)).toEqual([1, 2, 0]);
  expect(facesWith(1, 1, 0)).toEqual([0, 2, 1]);
});

test("a moved scan keeps its own faces", () => {
  const two = { positions: Float64Array.from({ length: 18 }, (_, at) => at), faces: Uint32Array.of(0, 1, 2, 5, 4, 3) };
  const halves = [
    { name: "a", start: 0, count: 3, placement: parts[1].placement },
    { name: "b", start: 3, count: 3, placement: placed },
  ];
  expect([...applyEdits(two, noEdits(two, halves)).faces]).toEqual([2, 1, 0]);
});
