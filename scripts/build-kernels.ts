import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const FOLDER = "src/simd/assembly";
const FLAGS = "-O3 --noAssert --runtime stub --importMemory --sharedMemory --noExportMemory --initialMemory 1";
const FEATURES = "--maximumMemory 65536 --enable simd,threads --use abort= --disableWarning 112";

/** Compiles the AssemblyScript kernels and embeds them in a script, so that no path has to resolve at run time. */
export async function buildKernels(): Promise<void> {
  let binary: Uint8Array | string = "";
  const names = process.env.ZEROSET_PROFILE ? ["--debug"] : [];
  const { error } = await asc.main(
    [`${FOLDER}/index.ts`, "-o", "kernels.wasm", ...`${FLAGS} ${FEATURES}`.split(" "), ...names],
    {
      stderr: process.stderr,
      writeFile: (_name, contents) => {
        binary = contents;
      },
    },
  );
  if (error) throw error;
  const bytes = Buffer.from(binary);
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(bytes)).map(({ name }) => name);
  const script = [
    `// Generated from ${FOLDER} by \`npm run build\`.`,
    `export const BINARY: string = "${bytes.toString("base64")}";`,
    `export interface Kernels {\n${declarations(exported).join("\n")}\n}\n`,
  ];
  writeFileSync("src/simd/binary.ts", script.join("\n"));
}

/** The exports' signatures as TypeScript sees them: every parameter is a number or an address. */
function declarations(exported: string[]): string[] {
  const sources = readdirSync(FOLDER, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => readFileSync(`${FOLDER}/${name}`, "utf8"))
    .join("\n");
  return exported.map((name) => {
    const [, list, result] = new RegExp(`export function ${name}\\(([^)]*)\\): (\\w+)`).exec(sources) ?? [];
    const parameters = [...list.matchAll(/(\w+):/g)].map(([, parameter]) => `${parameter}: number`);
    return `  ${name}(${parameters.join(", ")}): ${result === "void" ? "void" : "number"};`;
  });
}
