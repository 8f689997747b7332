// Reads the kernels' signatures and records from their AssemblyScript, and writes them as TypeScript.

const SPANS = ["Bytes", "Integers", "Floats", "Doubles", "Vectors"];
const NUMBERS = ["i32", "u32", "f32", "usize"];

type Member = [name: string, type: string];

function membersOf(text: string): Member[] {
  return [...text.matchAll(/(\w+): ([\w<>]+)/g)].map(([, name, type]) => [name, type]);
}

function withoutComments(source: string): string {
  return source.replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, "");
}

export function describeKernels(source: string, exported: string[]): string {
  const code = withoutComments(source);
  const classes = new Map<string, Member[]>();
  for (const [, name, body] of code.matchAll(/@unmanaged\s+export class (\w+) \{(.*?)^\}/gms)) {
    if (classes.has(name)) throw new Error(`Two of the kernels' records are called ${name}.`);
    classes.set(name, membersOf((body.match(/^ {2}\w+: [\w<>]+;/gm) ?? []).join("")));
  }

  // Only the records that a kernel's parameters lead to concern TypeScript.
  const reached = new Set<string>();
  const typeOf = (type: string, isParameter: boolean): string => {
    const [, wrapper, inner] = /^(Optional|Span)<(.+)>$/.exec(type) ?? [];
    if (wrapper === "Optional") return `${typeOf(inner, isParameter)} | null`;
    if (wrapper === "Span") return `RecordList<${typeOf(inner, false)}>`;
    if (type === "bool") return "boolean";
    if (NUMBERS.includes(type) || (type === "f64" && isParameter)) return "number";
    if (classes.has(type)) reached.add(type);
    else if (!SPANS.includes(type)) throw new Error(`TypeScript cannot pass a ${type} to a kernel.`);
    return isParameter ? `Pointer<"${type}">` : type;
  };

  const signatures = exported.map((name) => {
    const found = [...code.matchAll(new RegExp(`export function ${name}\\(([^)]*)\\): (\\w+)`, "g"))];
    if (found.length !== 1) throw new Error(`${found.length} of the kernels' functions are called ${name}.`);
    const [[, list, result]] = found;
    const parameters = membersOf(list).map(([parameter, type]) => `${parameter}: ${typeOf(type, true)}`);
    const returned = result === "void" ? "void" : SPANS.includes(result) ? `Address<"${result}">` : "number";
    return `  ${name}(${parameters.join(", ")}): ${returned};`;
  });
  const fields: string[] = [];
  const layouts: string[] = [];
  for (const name of reached) {
    const members = classes.get(name) ?? [];
    fields.push(`  ${name}: { ${members.map(([field, type]) => `${field}: ${typeOf(type, false)}`).join("; ")} };`);
    layouts.push(`  ${name}: ${JSON.stringify(layoutOf(members))},`);
  }
  return [
    'import type { KernelRecord, RecordList } from "./record.ts";',
    `import type { Address, Pointer, ${SPANS.filter((span) => fields.some((line) => line.includes(span))).join(", ")} } from "./span.ts";`,
    `export interface Kernels {\n${signatures.join("\n")}\n}`,
    `export interface Fields {\n${fields.join("\n")}\n}`,
    ...[...reached].map((name) => `export type ${name} = KernelRecord<"${name}"> & Fields["${name}"];`),
    `export const LAYOUTS = {\n${layouts.join("\n")}\n} as const;`,
  ].join("\n");
}

/** As AssemblyScript lays a class out: in order, each field aligned to its own size. */
function layoutOf(members: Member[]): { name: string; offset: number; type: string }[] {
  let end = 0;
  return members.map(([name, type]) => {
    const size = type === "bool" ? 1 : 4;
    const offset = Math.ceil(end / size) * size;
    end = offset + size;
    return {
      name,
      offset,
      type: type === "usize" ? "u32" : type === "bool" || NUMBERS.includes(type) ? type : "pointer",
    };
  });
}
