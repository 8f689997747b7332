import { InputError } from "../../errors.ts";
import { asSingleBytes, latin1 } from "./encoding.ts";
import { type ByteSource, extensionOf, viewOf } from "./source.ts";

/** "grid" is an ESRI, GRASS or Surfer grid in text, and "text" any delimited text, PTS included. */
export type CloudFormat = "ply" | "pcd" | "las" | "laz" | "e57" | "ptx" | "obj" | "off" | "stl" | "grid" | "text";

const HEAD_BYTES = 4096;

/** How each format starts, once comments and blank lines are gone and every line ends in LF. */
const TEXT_SIGNATURES: [CloudFormat, RegExp][] = [
  ["ply", /^ply\s/i],
  ["pcd", /^(?:VERSION\s.*\n)?(?:FIELDS|COLUMNS)\s(?:.*\n){1,12}DATA\s/i],
  ["off", /^(?:ST)?[CN]{0,2}4?n?OFF(?![A-Za-z])/],
  ["stl", /^solid\b.*\s+(?:facet|endsolid)\b/i],
  ["grid", /^(?:(?:[a-z].*\n){0,12}(?:ncols|nrows|[xy]llc[a-z]+)[\s:=,;]+-?\d.*\n){2}/i],
  ["grid", /^(?=(?:[a-z].*\n){0,12}north\s*:)(?=(?:[a-z].*\n){0,12}rows\s*:)(?:[a-z].*\n){0,12}cols\s*:/i],
  ["grid", /^DSAA\n/],
  ["ptx", /^\d+\n\d+\n(?:\S+(?:[ \t]+\S+){2}\n){4}(?:\S+(?:[ \t]+\S+){3}\n){4}/],
  ["obj", /^(?:(?:mtllib|usemtl|[ogs]|v[nt])\b.*\n)*v[ \t]+[-+.\d]/],
];

/** Files that are often taken for clouds, with what to tell their owner. */
const FOREIGN: [RegExp, string][] = [
  [/^PK\cC\cD/, "it is a zip archive, or a format that is built on one. Unpack it, or export the points as PLY or CSV"],
  [
    /^(?:[^ -\xff]\x8b\cH|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|\(\xb5\/\xfd)/,
    "it is a compressed archive. Unpack it first",
  ],
  [/^(?:\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*)/, "it is an image, not a point cloud"],
  [/^\x89ZSET/, "it is a Zeroset project, which opens only on its own and under the extension .zeroset"],
  [/^%PDF/, "it is a PDF document, not a point cloud"],
  [/^\xd0\xcf\cQ\xe0/, "it is an Office document. Save the sheet as CSV"],
  [
    /^(?:glTF|Kaydara FBX|DRACO|CCB2|# vtk DataFile)/,
    "its format cannot be read. Export the points as PLY, LAS or E57",
  ],
  [
    /^DS[BR]B|^@.*,\s*GRID\s*,|^#POINTS\s+\d+\s+#ROWS\b/m,
    "it is a grid of a kind that cannot be read. Export it as an ESRI ASCII grid",
  ],
  [/^version https:\/\/git-lfs/, "it is a Git LFS pointer, and the data itself has not been fetched"],
  [/^\s*<[!?a-z]/i, "it is a web page or XML, not a point cloud"],
  [/^\s*(?:\{\s*"|\[\s*[[{])/, "it is JSON, which cannot be read. Export the points as PLY or CSV"],
];

const BY_EXTENSION: CloudFormat[] = ["pcd", "ptx", "obj", "off", "stl"];

/** Recognises a file by its content, and failing that by its extension. The source is given back as its reader wants it. */
export async function detectFormat(file: ByteSource): Promise<{ format: CloudFormat; source: ByteSource }> {
  if (file.size === 0) throw new InputError("the file is empty.");
  const head = await file.read(0, HEAD_BYTES);
  const raw = latin1(head);
  // The two top bits of the point format mark compression.
  if (raw.startsWith("LASF")) return { format: head[104] >= 64 ? "laz" : "las", source: file };
  if (raw.startsWith("ASTM-E57")) return { format: "e57", source: file };
  if (isWholeBinaryStl(head, file.size)) return { format: "stl", source: file };

  const source = asSingleBytes(file, head);
  const text = source === file ? raw : latin1(await source.read(0, HEAD_BYTES));
  const lines = text.split(/[\r\n]+/).map((line) => line.trim());
  const body = lines.filter((line) => line !== "" && !line.startsWith("#"));
  const signed = TEXT_SIGNATURES.find(([, signature]) => signature.test(`${body.join("\n")}\n`));
  if (signed) return { format: signed[0], source };
  const foreign = FOREIGN.find(([signature]) => signature.test(text));
  if (foreign) throw new InputError(`${foreign[1]}.`);

  const extension = extensionOf(file.name);
  // A stray control character does not make a text binary.
  const isBinary =
    [...text].filter((letter) => letter < "\t" || (letter > "\r" && letter < " ")).length > 1 + text.length / 50;
  const startsWithRows = !isBinary && body.slice(0, 2).some((line) => /^(?:[-+.\de]+[\s,;]+){2}[-+.\d]/i.test(line));
  // OFF may leave out its keyword, and then starts with three counts.
  const isBareOff = extension === "off" && /^\d+\s+\d+\s+\d+$/.test(body[0] ?? "");
  const format = BY_EXTENSION.find((name) => name === extension);
  if (format && (!startsWithRows || isBareOff)) return { format, source: isBinary ? file : source };
  if (["ply", "las", "laz", "e57"].includes(extension) && !startsWithRows) {
    throw new InputError(`it does not start as a ${extension.toUpperCase()} file does, or as any other point cloud.`);
  }
  if (isBinary) throw new InputError("it holds binary data in no format that can be read.");
  return { format: "text", source };
}

/** Binary STL has no signature, and may even start with "solid"; but its size follows from its count. */
export function isWholeBinaryStl(head: Uint8Array, size: number): boolean {
  return head.length >= 84 && 84 + 50 * viewOf(head).getUint32(80, true) === size;
}
