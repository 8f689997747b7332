import { InputError } from "../errors.ts";
import { type ByteSource, extensionOf } from "./source.ts";
import { asSingleBytes, latin1 } from "./text/encoding.ts";

export type CloudFormat = "ply" | "text";

export async function detectFormat(file: ByteSource): Promise<{ format: CloudFormat; source: ByteSource }> {
  if (file.size === 0) throw new InputError("the file is empty.");
  const source = asSingleBytes(file, await file.read(0, 4096));
  const head = latin1(await source.read(0, 4096));
  if (/^\s*ply\s/i.test(head)) return { format: "ply", source };
  if (extensionOf(file.name) === "ply") throw new InputError("it is no PLY file.");
  return { format: "text", source };
}
