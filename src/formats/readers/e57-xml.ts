import { SaxesParser } from "saxes";
import { InputError } from "../../errors.ts";
import { grouped, quoted } from "../../wording.ts";
import { LIMITS } from "../common/limits.ts";
import type { ByteSource } from "../common/source.ts";

export interface XmlNode {
  name: string;
  attributes: Partial<Record<string, string>>;
  children: XmlNode[];
  text: string;
}

const PIECE_BYTES = 2 ** 20;
/** The children of the root that are kept. */
const USED = ["data3D", "coordinateMetadata"];

/** Parses the section that describes the file's content, and gives its root. */
export async function readXml(source: ByteSource, start: number, length: number): Promise<XmlNode> {
  if (length > LIMITS.xmlBytes)
    throw new InputError(`its XML section has more than ${grouped(LIMITS.xmlBytes)} bytes.`);
  const document: XmlNode = { name: "", attributes: {}, children: [], text: "" };
  const open = [document];
  const parser = new SaxesParser();
  let nodes = 0;
  const count = (): void => {
    if (++nodes <= LIMITS.xmlNodes) return;
    throw new InputError(`its XML has more than ${grouped(LIMITS.xmlNodes)} elements and attributes.`);
  };
  parser.on("attribute", count);
  parser.on("opentag", ({ name, attributes }) => {
    if (open.length > LIMITS.xmlDepth) throw new InputError(`its XML is nested more than ${LIMITS.xmlDepth} deep.`);
    count();
    const node = { name, attributes, children: [], text: "" };
    // What hangs from no root is forgotten as soon as it closes.
    if (open.length < 2 || USED.includes(open[2]?.name ?? name)) open[open.length - 1].children.push(node);
    open.push(node);
  });
  parser.on("closetag", () => open.pop());
  for (const event of ["text", "cdata"] as const) {
    parser.on(event, (text) => {
      open[open.length - 1].text += text;
    });
  }
  parser.on("error", (error) => {
    // Writers pad the section after its root, and copy control characters into names; neither harms the points.
    const isComplete = open.length === 1 && document.children.length > 0;
    if (isComplete || /disallowed character/.test(error.message)) return;
    throw new InputError(`its XML section is damaged at line ${grouped(parser.line)}.`);
  });
  const decoder = new TextDecoder();
  for (let done = 0; done < length; done += PIECE_BYTES) {
    parser.write(
      decoder.decode(await source.read(start + done, Math.min(PIECE_BYTES, length - done)), { stream: true }),
    );
  }
  parser.close();
  return document.children[0];
}

export function child(node: XmlNode | undefined, name: string): XmlNode | undefined {
  return node?.children.find((candidate) => candidate.name === name);
}

export function attribute(node: XmlNode, name: string, fallback: number): number {
  const text = node.attributes[name];
  return text === undefined ? fallback : parsed(text, `${node.name} ${name}`);
}

/** The value of a child that is a number of any kind. An empty element stands for zero. */
export function numberIn(parent: XmlNode | undefined, name: string): number | undefined {
  const node = child(parent, name);
  return node && scaled(node, parsed(node.text, name));
}

export function scaled(node: XmlNode, raw: number): number {
  return raw * attribute(node, "scale", 1) + attribute(node, "offset", 0);
}

function parsed(text: string, what: string): number {
  const value = Number(text);
  if (Number.isNaN(value))
    throw new InputError(`its XML gives ${quoted(text.trim())} for ${quoted(what)}, which is no number.`);
  return value;
}
