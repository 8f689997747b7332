import type { Cloud } from "../../cloud/cloud.ts";
import { InputError } from "../../errors.ts";
import { CloudBuilder, type Reading } from "../common/builder.ts";
import { Cursor } from "../common/cursor.ts";
import { layoutOf, wholeTriple } from "../common/layout.ts";
import type { Outlet } from "../common/outlet.ts";
import type { ByteSource } from "../common/source.ts";
import { readAsciiBody } from "./ply-ascii.ts";
import { readBinaryBody } from "./ply-binary.ts";
import { PlyFaces } from "./ply-faces.ts";
import { readPlyHeader } from "./ply-header.ts";

/** The constant spherical harmonic, 1 / (2 √π), whose coefficients give a Gaussian splat its base colour. */
const HARMONIC_ZERO = 0.28209479177387814;

export async function readPly(source: ByteSource, outlet?: Outlet): Promise<Reading> {
  const cursor = new Cursor(source);
  const header = await readPlyHeader(cursor);
  const vertices = header.elements.find(({ name }) => /^(?:vertex|vertices|points?)$/.test(name));
  if (!vertices) throw new InputError("its PLY header declares no vertex element.");
  const names = vertices.properties.map(({ name, lengthType }) => (lengthType ? "" : name));
  if (names.includes("packed_position")) {
    throw new InputError("it holds compressed Gaussian splats. Export them as an uncompressed PLY.");
  }
  const layout = layoutOf(names);
  const harmonics = layout.color
    ? undefined
    : wholeTriple(names.indexOf("f_dc_0"), names.indexOf("f_dc_1"), names.indexOf("f_dc_2"));
  layout.color ??= harmonics;
  const colorTypes = layout.color?.map((field) => vertices.properties[field].type) ?? [];
  const hasByteColors = !harmonics && colorTypes.every((type) => type.endsWith("int8"));

  // A colour that is declared as a signed char is a byte all the same.
  const builder = new CloudBuilder(layout, hasByteColors && header.encoding !== "ascii" ? Uint8Array : Float32Array);
  const readBody = header.encoding === "ascii" ? readAsciiBody : readBinaryBody;
  const faces = new PlyFaces(header);
  const finish = (): Cloud => {
    const colors = builder.colors?.subarray(0, 3 * builder.count);
    if (!(colors instanceof Float32Array)) return builder.finish();
    if (harmonics)
      return builder.finish(
        1,
        colors.map((coefficient) => 0.5 + HARMONIC_ZERO * coefficient),
      );
    // In text, a writer can declare bytes and then print fractions.
    const areBytes = hasByteColors && builder.rising("fractions", Number(!colors.every(Number.isInteger))) === 0;
    return builder.finish("auto", areBytes ? new Uint8Array(colors) : colors);
  };
  // Faces need all of their vertices.
  builder.drainInto(faces.element ? undefined : outlet, finish);
  const warnings = await readBody(cursor, header, vertices, builder, faces);
  if (harmonics)
    return { cloud: finish(), warnings, notes: ["Read Gaussian splats as their centres and base colours."] };
  return faces.builder.attachTo({ cloud: finish(), warnings });
}
