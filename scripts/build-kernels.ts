import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import { describeKernels } from "./kernel-types.ts";

const FLAGS = "-O3 --noAssert --runtime stub --importMemory --sharedMemory --noExportMemory --initialMemory 1";
const FEATURES = "--maximumMemory 65536 --enable simd,threads --use abort= --disableWarning 112";

/** Compiles every subject's kernels and embeds them in a script, so that no path has to resolve at run time. */
export async function buildKernels(): Promise<void> {
  const folders = readdirSync("src")
    .sort()
    .map((subject) => `src/${subject}/kernels`)
    .filter((folder) => existsSync(`${folder}/index.ts`));
  let binary: Uint8Array | string = "";
  const names = process.env.ZEROSET_PROFILE ? ["--debug"] : [];
  const entries = folders.map((folder) => `${folder}/index.ts`);
  const { error } = await asc.main([...entries, "-o", "kernels.wasm", ...`${FLAGS} ${FEATURES}`.split(" "), ...names], {
    stderr: process.stderr,
    writeFile: (_name, contents) => {
      binary = contents;
    },
  });
  if (error) throw error;
  const bytes = Buffer.from(binary);
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(bytes)).map(({ name }) => name);
  const sources = folders.flatMap((folder) =>
    readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`, "utf8")),
  );
  const script = [
    "// Generated from each subject's kernels by `npm run build`.",
    describeKernels(sources.join("\n"), exported),
    `export const BINARY: string = "${bytes.toString("base64")}";\n`,
  ];
  writeFileSync("src/compute/generated.ts", script.join("\n"));
}
