import { basename } from "node:path";
import { type MessagePort, parentPort } from "node:worker_threads";
import { InputError } from "../src/errors.ts";
import { readProject } from "../src/project/project.ts";
import type { Control } from "../src/report.ts";
import { withFileSource } from "./files/index.ts";
import { openSampled } from "./files/within-memory.ts";
import { isProjectName, type LoadEvent, type Loaded, messageOf } from "./protocol/protocol.ts";
import type { ReadRequest } from "./reader.ts";

async function load({ paths, ...options }: ReadRequest, control: Control): Promise<Loaded> {
  const projectPath = paths.find(isProjectName);
  if (projectPath === undefined) {
    const file = await openSampled(paths, { ...options, ...control, showsParts: true });
    const { cloud, format, invalid, notes, warnings } = file;
    const parts = file.parts.map((part) => ({ ...part, name: basename(part.name) }));
    return {
      cloud,
      format,
      parts,
      invalid,
      notes,
      warnings,
      columns: file.columns ?? null,
      project: null,
      sampledFrom: file.streamed?.count,
    };
  }
  if (paths.length > 1) throw new InputError(`${basename(projectPath)} is a project, so it must be opened by itself.`);
  const { cloud, ...project } = await withFileSource(projectPath, readProject);
  return { cloud, format: "project", parts: [], invalid: 0, notes: [], warnings: [], columns: null, project };
}

function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return value.buffer instanceof ArrayBuffer ? [value.buffer] : [];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(buffersIn) : [];
}

parentPort?.on("message", async ({ request, port }: { request: ReadRequest; port: MessagePort }) => {
  const controller = new AbortController();
  // A port reports that it was closed only while something listens to it.
  port.on("message", () => {}).on("close", () => controller.abort());
  const send = (event: LoadEvent) => port.postMessage(event, [...new Set(buffersIn(event))]);
  try {
    send({
      loaded: await load(request, { signal: controller.signal, onProgress: ({ fraction }) => send({ fraction }) }),
    });
  } catch (error) {
    send({ error: messageOf(error) });
  }
});
