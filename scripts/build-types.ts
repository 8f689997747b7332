import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** Writes the declarations that index.ts leads to, and no others, to dist/types. */
export function buildTypes(): void {
  const compiler = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  const all = mkdtempSync(join(tmpdir(), "zeroset-types-"));
  try {
    execFileSync(process.execPath, [compiler, "-p", "tsconfig.types.json", "--outDir", all], { stdio: "inherit" });
    rmSync("dist/types", { recursive: true, force: true });
    const reached = new Set(["index.d.ts"]);
    for (const file of reached) {
      // valibot is bundled, not installed with the package, and only options' schemas, which are not exported, use it.
      const text = readFileSync(join(all, file), "utf8")
        .replace(/^import \* as v from "valibot";\n/m, "")
        .replace(/\bv\.GenericSchema<\w+>/g, "unknown");
      for (const [, path] of text.matchAll(/"(\.[^"]*)\.ts"/g)) reached.add(join(dirname(file), `${path}.d.ts`));
      mkdirSync(join("dist/types", dirname(file)), { recursive: true });
      writeFileSync(join("dist/types", file), text.replace(/"(\.[^"]*)\.ts"/g, '"$1.js"'));
    }
  } finally {
    rmSync(all, { recursive: true });
  }
}
