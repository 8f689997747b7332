import { OptionError } from "../src/errors.ts";
import { type CloudFile, namingFile, type ReadOptions } from "../src/formats/read.ts";
import { extensionOf } from "../src/formats/source.ts";
import type { Project } from "../src/project/project.ts";
import { readCloudFiles, withFileSource } from "../workers/files/read.ts";

export interface Input extends Omit<CloudFile, "format"> {
  format: CloudFile["format"] | "zeroset";
  /** Where the input is a project; `cloud` is then its cloud as edited. */
  project?: Project;
}

/** Reads one project, or any number of clouds as one. */
export async function readInput(paths: string[], options: ReadOptions): Promise<Input> {
  const path = paths.find((name) => extensionOf(name) === "zeroset");
  if (path === undefined) return readCloudFiles(paths, options);
  if (paths.length > 1) throw new OptionError(`${path}: a project cannot be merged with other inputs.`);
  const { applyEdits, readProject } = await import("../src/project/project.ts");
  const project = await withFileSource(path, readProject);
  const cloud = applyEdits(project.cloud, project.edits);
  return { cloud, project, format: "zeroset", invalid: 0, notes: [], warnings: [] };
}

/** The engine knows no file names, so its refusals get them here. */
export async function blaming<Result>(paths: string[], work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw namingFile(paths.join(", "), error);
  }
}
