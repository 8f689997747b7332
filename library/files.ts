import { basename } from "node:path";
import { readCloudFiles } from "../host/files/read.ts";
import { checkWritable } from "../host/files/write.ts";
import { writeTogether } from "../host/files/write-together.ts";
import { OptionError } from "../src/errors.ts";
import { extensionOf } from "../src/formats/common/source.ts";
import type { CloudFile, ReadOptions } from "../src/formats/read.ts";
import { type EncodeOptions, encodeMesh, MESH_FORMATS, type MeshFormat, UNITS } from "../src/formats/write.ts";
import type { Mesh } from "../src/mesh/mesh.ts";

/** Reads a file in any format that Zeroset knows, or merges several. */
export async function readCloud(
  paths: string | readonly string[],
  options: ReadOptions & { asStored?: boolean } = {},
): Promise<CloudFile> {
  if (paths.length === 0) throw new OptionError("There is no file to read.");
  return readCloudFiles(typeof paths === "string" ? [paths] : paths, options);
}

/** The format that a name asks for. The options are checked too. */
export function meshFormatOf(path: string, { unit }: EncodeOptions): MeshFormat {
  const format = MESH_FORMATS.find((name) => name === extensionOf(path));
  if (!format) throw new OptionError(`${path}: a mesh's name must end in one of .${MESH_FORMATS.join(", .")}.`);
  if (unit !== undefined && !UNITS.includes(unit))
    throw new OptionError(`unit must be one of ${UNITS.join(", ")}, not ${unit}.`);
  return format;
}

/** Writes the format that the extension names, whole or not at all. The notes say what the format could not hold. */
export async function writeMesh(
  path: string,
  mesh: Mesh,
  options: EncodeOptions & { signal?: AbortSignal } = {},
): Promise<{ notes: string[] }> {
  const format = meshFormatOf(path, options);
  await checkWritable(path);
  const encoded = await encodeMesh(mesh, format, { ...options, name: basename(path), isStreamed: true });
  await writeTogether(path, encoded, options.signal);
  return { notes: encoded.notes };
}
