import type { Cloud } from "../../cloud/cloud.ts";
import type { CoordinateSystem } from "../../cloud/system.ts";
import { InputError } from "../../errors.ts";
import { counted, grouped } from "../../wording.ts";
import { CloudBuilder, type ColorScale, type Reading, type Values } from "../common/builder.ts";
import { Cursor } from "../common/cursor.ts";
import { fieldsOf, type Triple, wholeTriple } from "../common/layout.ts";
import { type Outlet, ScanList } from "../common/outlet.ts";
import { applyPose, isIdentity, type Pose } from "../common/pose.ts";
import type { ByteSource } from "../common/source.ts";
import { systemByCode } from "../systems/epsg.ts";
import { systemFromWkt } from "../systems/wkt.ts";
import { isCount } from "../text/body.ts";
import { type PagedSource, pagedSource } from "./e57-pages.ts";
import { bitsOf, FieldStream, leavesOf, openPackets } from "./e57-records.ts";
import { isSweptFromOrigin } from "./e57-station.ts";
import { attribute, child, numberIn, readXml, scaled, type XmlNode } from "./e57-xml.ts";

const HEADER_BYTES = 48;
/** Constant fields take no room, but points that differ must. */
const LEAST_POINT_BITS = 8;

/** Reads every scan of an ASTM E57 file, each moved by its pose. */
export async function readE57(file: ByteSource, outlet?: Outlet): Promise<Reading> {
  const cursor = new Cursor(file);
  await cursor.need(HEADER_BYTES, "its E57 header");
  const [fileBytes, xmlStart, xmlBytes, pageBytes] = [16, 24, 32, 40].map((at) =>
    Number(cursor.view.getBigUint64(at, true)),
  );
  const version = cursor.view.getUint32(8, true);
  if (version > 1) throw new InputError(`it is version ${version} of E57, which cannot be read.`);
  if (fileBytes > file.size) {
    throw new InputError(
      `the file is cut short: its header promises ${counted(fileBytes, "byte")}, but it has ${grouped(file.size)}.`,
    );
  }
  if (pageBytes < 64 || pageBytes > Math.min(file.size, 2 ** 20)) {
    throw new InputError(`its header is damaged: it gives a page ${counted(pageBytes, "byte")}.`);
  }
  const source = pagedSource(file, pageBytes);
  // The header lies in the first page, so this checks it.
  await source.read(0, HEADER_BYTES);
  if (source.logical(xmlStart) + xmlBytes > source.size)
    throw new InputError("the file is cut short: it ends inside its XML section.");

  const root = await readXml(source, source.logical(xmlStart), xmlBytes);
  const scans = new ScanList(outlet);
  const colorings = new Set<boolean>();
  const budget = { bits: 8 * source.size };
  for (const scan of child(root, "data3D")?.children ?? []) {
    const points = child(scan, "points");
    if (!points || attribute(points, "recordCount", 0) === 0) continue;
    const cloud = await readScan(source, scan, points, budget, scans);
    colorings.add(!cloud.colors);
    scans.add(cloud);
  }
  const isPartlyColored = colorings.size > 1;
  const system = systemOf(child(root, "coordinateMetadata")?.text ?? "");
  return {
    cloud: { ...scans.merged(), ...(system && { system }) },
    notes: isPartlyColored ? ["Only some scans have colours; the other points are grey."] : [],
  };
}

/** The standard has every length in metres, so a system in another unit cannot be taken at its word. */
function systemOf(metadata: string): CoordinateSystem | undefined {
  const code = /^\s*EPSG:\s*(\d{4,6})\s*$/i.exec(metadata)?.[1];
  const system = code ? systemByCode(Number(code)) : systemFromWkt(metadata);
  return [system?.unit, system?.heightUnit].every((unit) => !unit || unit.metres === 1) ? system : undefined;
}

/** `budget` is the room in the file that no earlier scan has claimed. */
async function readScan(
  source: PagedSource,
  scan: XmlNode,
  points: XmlNode,
  budget: { bits: number },
  scans: ScanList,
): Promise<Cloud> {
  const prototype = child(points, "prototype");
  const fields = prototype ? leavesOf(prototype) : [];
  const indexOf = (name: string): number =>
    fields.findIndex((field) => field.name.replace(/^.*:(?=normal)/, "") === name);
  const triple = (stem: string, a: string, b: string, c: string): Triple | undefined =>
    wholeTriple(indexOf(stem + a), indexOf(stem + b), indexOf(stem + c));
  const cartesian = triple("cartesian", "X", "Y", "Z");
  const position = cartesian ?? triple("spherical", "Range", "Azimuth", "Elevation");
  if (!position) throw new InputError("one of its scans has neither cartesian nor spherical coordinates.");

  const count = attribute(points, "recordCount", 0);
  const fileOffset = attribute(points, "fileOffset", -1);
  budget.bits -=
    count *
    Math.max(
      LEAST_POINT_BITS,
      fields.reduce((sum, field) => sum + bitsOf(field), 0),
    );
  if (!isCount(count) || !isCount(fileOffset) || budget.bits < 0) {
    throw new InputError(
      `a scan promises ${counted(count, "point")} at byte ${grouped(fileOffset)}, and the file has no room for them.`,
    );
  }

  const color = triple("color", "Red", "Green", "Blue");
  const classField = indexOf("las:classification");
  const layout = {
    position,
    color,
    normal: triple("normal", "X", "Y", "Z"),
    class: classField < 0 ? undefined : classField,
  };
  const builder = new CloudBuilder(layout);
  const pose = poseOf(child(scan, "pose"));
  const flagFields = [`${cartesian ? "cartesian" : "spherical"}InvalidState`, "isColorInvalid"].map(indexOf);
  const batch = Math.min(count, scans.outlet?.batch ?? count);
  const [invalidPoints, invalidColors] = flagFields.map((index) => new Uint8Array(index < 0 ? 0 : batch));
  const finish = (): Cloud => {
    const positions = builder.positions.subarray(0, 3 * builder.count);
    const colors = builder.colors?.subarray(0, 3 * builder.count);
    if (!cartesian) fromSpherical(positions);
    markMissing(positions, invalidPoints);
    if (colors) markMissing(colors, invalidColors);
    const isAnyValid = invalidColors.length === 0 || invalidColors.subarray(0, builder.count).includes(0);
    const colorFields = color?.map((index) => fields[index]) ?? [];
    const cloud = builder.finish(colors && normalizeColors(builder, colors, scan, colorFields));
    if (!builder.rising("colours", Number(isAnyValid))) delete cloud.colors;
    // Without one of these signs, the origin is just a point of a cloud that was merged or converted. A pose that does
    // not turn may be no more than an offset that keeps the numbers small, so the points must show it to be a station.
    const isFromOnePlace =
      !isIdentity({ ...pose, origin: [0, 0, 0] }) ||
      indexOf("sphericalRange") >= 0 ||
      indexOf("rowIndex") >= 0 ||
      (!isIdentity(pose) && builder.rising("swept", Number(isSweptFromOrigin(cloud.positions))) > 0);
    applyPose(cloud, pose);
    return isFromOnePlace ? { ...cloud, scans: [{ start: 0, count: builder.count, position: pose.origin }] } : cloud;
  };
  builder.drainInto(scans.outlet, finish, scans.length);

  const wanted = [...fieldsOf(layout), ...flagFields];
  const streams = fields.map((field, index) => (wanted.includes(index) ? new FieldStream(field, count) : undefined));
  const fill = await openPackets(source, fileOffset, streams, count);
  while (builder.total < count) {
    const size = Math.min(batch, count - builder.total);
    builder.reserve(size);
    fieldsOf(layout).forEach((index, role) => {
      const values = [builder.positions, builder.normals, builder.colors, builder.classes][Math.floor(role / 3)];
      if (values) streams[index ?? -1]?.open(values.subarray(role % 3), values === builder.classes ? 1 : 3, size);
    });
    for (const [at, flags] of [invalidPoints, invalidColors].entries()) streams[flagFields[at]]?.open(flags, 1, size);
    await fill(builder.drained, size);
    builder.count = size;
  }
  return finish();
}

function markMissing(triples: Values, flags: Uint8Array): void {
  for (let point = 0; point < flags.length; point++)
    if (flags[point]) triples.fill(Number.NaN, 3 * point, 3 * point + 3);
}

function fromSpherical(positions: Float64Array): void {
  for (let at = 0; at < positions.length; at += 3) {
    const range = positions[at];
    const azimuth = positions[at + 1];
    const elevation = positions[at + 2];
    positions[at] = range * Math.cos(elevation) * Math.cos(azimuth);
    positions[at + 1] = range * Math.cos(elevation) * Math.sin(azimuth);
    positions[at + 2] = range * Math.sin(elevation);
  }
}

/** Brings colours to 0 to 1 by the scan's limits, or else by the fields' ranges, if the values keep within them. */
function normalizeColors(builder: CloudBuilder, colors: Values, scan: XmlNode, fields: XmlNode[]): ColorScale {
  const limits = child(scan, "colorLimits");
  const stated = fields.map(({ name }) =>
    ["Minimum", "Maximum"].map((end) => numberIn(limits, name + end) ?? Number.NaN),
  );
  const declared = fields.map((field) =>
    ["minimum", "maximum"].map((end) => scaled(field, attribute(field, end, Number.NaN))),
  );
  const holds = (candidate: number[][]): boolean =>
    candidate.every(([low, high]) => high > low && high - low <= 65535) &&
    !colors.some((value, at) => value > candidate[at % 3][1] * 1.001);
  const ranges = [stated, declared].find(
    (candidate, index) => !builder.rising(`range ${index}`, Number(!holds(candidate))),
  );
  if (!ranges) return "auto";
  ranges.forEach(([low, high], channel) => {
    for (let at = channel; at < colors.length; at += 3) colors[at] = (colors[at] - low) / (high - low);
  });
  return 1;
}

function poseOf(node: XmlNode | undefined): Pose {
  const numbers = (name: string, keys: string): number[] =>
    [...keys].map((key) => numberIn(child(node, name), key) ?? 0);
  const quaternion = numbers("rotation", "wxyz");
  // A quaternion that is missing or zero leaves the axes as they are.
  const [w, x, y, z] = quaternion.map((value) => value / (Math.hypot(...quaternion) || 1));
  const [east, north, up] = numbers("translation", "xyz");
  return {
    axes: [
      [1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)],
      [2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)],
      [2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)],
    ],
    origin: [east, north, up],
  };
}
