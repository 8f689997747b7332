import { type FilesOptions, readCloudFiles, withFileSource } from "../host/files/read.ts";
import { pointCount } from "../src/cloud/cloud.ts";
import type { StreamedCloud } from "../src/cloud/streamed.ts";
import { OptionError } from "../src/errors.ts";
import { extensionOf } from "../src/formats/common/source.ts";
import { type CloudFile, namingFile } from "../src/formats/read.ts";
import type { Project } from "../src/project/project.ts";

export interface Input extends Omit<CloudFile, "format"> {
  format: CloudFile["format"] | "zeroset";
  /** Where the input is a project; `cloud` is then its cloud as edited. */
  project?: Project;
  /** Where `cloud` is only a sample. */
  streamed?: StreamedCloud;
}

/** Reads one project, or any number of clouds as one. */
export async function readInput(paths: string[], options: FilesOptions, readClouds = readCloudFiles): Promise<Input> {
  const path = paths.find((name) => extensionOf(name) === "zeroset");
  if (path === undefined) return readClouds(paths, options);
  if (paths.length > 1) throw new OptionError(`${path}: a project cannot be merged with other inputs.`);
  const { applyEdits, readProject } = await import("../src/project/project.ts");
  const project = await withFileSource(path, readProject);
  const cloud = applyEdits(project.cloud, project.edits);
  const parts = [{ name: path, start: 0, count: pointCount(cloud) }];
  return { cloud, project, format: "zeroset", parts, invalid: 0, notes: [], warnings: [] };
}

/** The engine knows no file names, so its refusals get them here. */
export async function blaming<Result>(paths: string[], work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw namingFile(paths.join(", "), error);
  }
}
