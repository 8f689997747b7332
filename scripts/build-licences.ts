import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import type { Plugin } from "rolldown";

/** These are embedded by scripts of ours, so the bundler never sees their folders. */
const bundled = new Set(["node_modules/laz-perf", "node_modules/watlas"]);

/** Notes the packages whose code goes into a bundle. */
export const notePackages: Plugin = {
  name: "note-packages",
  moduleParsed({ id }) {
    const [folder] = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(id.replaceAll("\\", "/")) ?? [];
    if (folder) bundled.add(folder);
  },
};

/** The command holds every package that the library, the workers and the shell do; the page lists its own. */
export function writeLicences(): void {
  const sections = [...bundled].map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((entry) => /^(licen[cs]e|copying)/i.test(entry));
    const text = file ? readFileSync(`${folder}/${file}`, "utf8").trim() : `https://spdx.org/licenses/${license}.html`;
    return `## ${name} ${version} (${license})\n\n${text}\n`;
  });
  writeFileSync("dist/licenses.md", ["# Packages bundled with Zeroset\n", ...sections.sort()].join("\n"));
}
