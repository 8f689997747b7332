import { OptionError } from "../src/errors.ts";
import type { CloudFile, ReadOptions } from "../src/formats/read.ts";
import { extensionOf } from "../src/formats/source.ts";
import { type EncodeOptions, encodeMesh, MESH_FORMATS, UNITS } from "../src/formats/write.ts";
import type { Mesh } from "../src/mesh/mesh.ts";
import { readCloudFiles } from "./files/read.ts";
import { checkWritable, writeFileAtomically } from "./files/write.ts";

/** Reads a file in any format that Zeroset knows, or merges several. */
export async function readCloud(paths: string | readonly string[], options: ReadOptions = {}): Promise<CloudFile> {
  if (paths.length === 0) throw new OptionError("There is no file to read.");
  return readCloudFiles(typeof paths === "string" ? [paths] : paths, options);
}

/** Writes the format that the extension names, whole or not at all. The notes say what the format could not hold. */
export async function writeMesh(
  path: string,
  mesh: Mesh,
  options: EncodeOptions & { signal?: AbortSignal } = {},
): Promise<{ notes: string[] }> {
  const format = MESH_FORMATS.find((name) => name === extensionOf(path));
  if (!format) throw new OptionError(`${path}: a mesh's name must end in one of .${MESH_FORMATS.join(", .")}.`);
  if (options.unit !== undefined && !UNITS.includes(options.unit)) {
    throw new OptionError(`unit must be one of ${UNITS.join(", ")}, not ${options.unit}.`);
  }
  await checkWritable(path);
  const { chunks, notes } = await encodeMesh(mesh, format, options);
  await writeFileAtomically(path, chunks, options.signal);
  return { notes };
}
