import type { Cloud } from "../../src/cloud/cloud.ts";
import type { FilePart } from "../../src/formats/read.ts";
import { PROJECT_EXTENSION, type Project } from "../../src/project/project.ts";
import type { Progress, Report } from "../../src/report.ts";
import type { Preferences } from "./settings.ts";

/** The page's only way to refer to a file. The host issues it; `path` is for display and is never read back. */
export interface Ticket {
  id: string;
  name: string;
  /** Null for a file that came from a browser, or goes to one. */
  path: string | null;
}

export interface Session {
  /** Whether files are chosen in native dialogs; otherwise they are uploaded and downloaded. */
  native: boolean;
  platform: string;
  preferences: Preferences;
  samples: Ticket[];
  recent: Ticket[];
}

/** Clouds read from files and merged, or a project. */
export interface Loaded {
  cloud: Cloud;
  format: string;
  /** Which points came from which file, by its name without folders. A project has none. */
  parts: FilePart[];
  invalid: number;
  notes: string[];
  warnings: string[];
  /** What each column of a text file was taken to be. */
  columns: string | null;
  project: Omit<Project, "cloud"> | null;
  /** If the cloud is an even sample of files that are too large to hold: how many points they have. */
  sampledFrom?: number;
}

/** The packets in the answer to `api/meshes`, which meshes every point of such files into a target. */
export type ExportEvent = Progress | { written: { report: Report; notes: string[] } } | { error: string };

/** The packets in the answer to `api/load`: any number of fractions, then one of the other two. */
export type LoadEvent = { fraction: number } | { loaded: Loaded } | { error: string };

/** The answer to `api/projections`, which puts a .prj file beside a saved grid, or readies one for a browser. */
export interface Projected {
  notes: string[];
  download: Ticket | null;
}

export function isProjectName(name: string): boolean {
  return name.toLowerCase().endsWith(PROJECT_EXTENSION);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
