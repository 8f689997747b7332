import { Worker } from "node:worker_threads";
import * as v from "valibot";
import { InputError } from "../src/errors.ts";
import { MESH_FORMATS, UNITS } from "../src/formats/write.ts";
import { OPTION_NAMES, OPTIONS, type Options } from "../src/options.ts";
import { eventStream } from "./event-stream.ts";
import type { EditedRequest } from "./files/edited.ts";
import type { ExportEvent } from "./protocol/protocol.ts";
import type { SlicedWrite } from "./sliced-write.ts";
import type { Tickets } from "./tickets.ts";

const exportSchema = v.strictObject({
  ids: v.pipe(v.array(v.string()), v.minLength(1)),
  columns: v.optional(v.string()),
  areFound: v.boolean(),
  options: v.strictObject(Object.fromEntries(OPTION_NAMES.map((name) => [name, OPTIONS[name].schema]))),
  format: v.picklist(MESH_FORMATS),
  ascii: v.optional(v.boolean()),
  unit: v.optional(v.picklist(UNITS)),
  rests: v.boolean(),
  /** A digit for each point of the sample. */
  fates: v.pipe(v.string(), v.regex(/^[0-3]*$/)),
  crops: v.array(v.pipe(v.array(v.number()), v.length(16))),
});

/** Meshes every point of a scan that the page holds a sample of, into a target that the page has chosen. */
export class Exporter {
  /** Each with a promise that it has ended. */
  private readonly workers = new Map<Worker, Promise<unknown>>();

  constructor(
    private readonly script: string,
    private readonly tickets: Tickets,
    private readonly writes: Map<string, SlicedWrite>,
  ) {}

  async answer(request: Request, target: string): Promise<Response> {
    const { tickets } = this;
    const { ids, fates, crops, options, ...rest } = v.parse(exportSchema, await request.json());
    const inputs = ids.map((id) => tickets.grant(id).path);
    const write = this.writes.get(target);
    if (!write) throw new InputError("That file is not open for writing.");
    // The worker writes the file itself.
    this.writes.delete(target);
    await write.abandon();
    const edits = { crops, fates: Uint8Array.from(fates, Number) };
    const job = { ...rest, options: options as unknown as Options, inputs, edits, output: tickets.grant(target).path };
    const stream = eventStream<ExportEvent>((emit) =>
      this.run(job, (event) => emit("error" in event ? { error: tickets.withoutSpool(event.error) } : event)),
    );
    return new Response(stream, { headers: { "Content-Type": "application/octet-stream" } });
  }

  /** Returns a function that cancels. The worker is never terminated, since it has tiles to remove. */
  private run(workerData: EditedRequest, onEvent: (event: ExportEvent) => void): () => void {
    const worker = new Worker(this.script, { workerData });
    worker
      .on("message", onEvent)
      .on("error", ({ message }) => onEvent({ error: `The export stopped unexpectedly: ${message}.` }));
    const ended = new Promise((resolve) => worker.once("exit", resolve));
    this.workers.set(
      worker,
      ended.then(() => this.workers.delete(worker)),
    );
    return () => worker.postMessage("cancel");
  }

  async dispose(): Promise<void> {
    for (const worker of this.workers.keys()) worker.postMessage("cancel");
    await Promise.all(this.workers.values());
  }
}
