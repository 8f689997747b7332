// Calls into a Web Worker that report progress, can be cancelled, and fail cleanly when the worker dies.
import { messageOf } from "../../host/protocol/protocol.ts";
import type { Mesh } from "../../src/mesh/mesh.ts";
import type { Progress } from "../../src/report.ts";

/** A file's size is not known until it is written, so writing counts bytes instead of giving a fraction. */
export type CallProgress = Progress & { bytes?: number };

export interface CallControl {
  signal?: AbortSignal;
  onProgress?: (progress: CallProgress) => void;
  onPreview?: (mesh: Mesh) => void;
}

type Methods = Record<string, (input: never, control: Required<CallControl>) => unknown>;
type Request = { id: number; method: string; input: unknown } | { id: number; abort: true };
type Reply = { id: number } & (
  | { progress: CallProgress }
  | { preview: Mesh }
  | { result: unknown }
  | { error: string }
);

/** The worker's side. Calls run one at a time, in order, because they share one pool. */
export function serve(methods: Methods): void {
  const controllers = new Map<number, AbortController>();
  const reply = (message: Reply) => postMessage(message);
  let queue = Promise.resolve();
  addEventListener("message", ({ data: request }: MessageEvent<Request>) => {
    const { id } = request;
    if ("abort" in request) return controllers.get(id)?.abort();
    const controller = new AbortController();
    controllers.set(id, controller);
    queue = queue.then(async () => {
      try {
        controller.signal.throwIfAborted();
        const result = await methods[request.method](request.input as never, {
          signal: controller.signal,
          onProgress: (progress) => reply({ id, progress }),
          onPreview: (preview) => reply({ id, preview }),
        });
        reply({ id, result });
      } catch (error) {
        reply({ id, error: messageOf(error) });
      }
      controllers.delete(id);
    });
  });
}

/** The page's side. A worker is started when one is first needed, and again after it has died. */
export class Remote<Served extends Methods> {
  private worker: Worker | null = null;
  private readonly calls = new Map<number, (reply: Reply) => void>();
  private lastId = 0;

  constructor(private readonly spawn: () => Worker) {}

  call<Name extends keyof Served & string>(
    method: Name,
    input: Parameters<Served[Name]>[0],
    { signal, onProgress, onPreview }: CallControl = {},
  ): Promise<Awaited<ReturnType<Served[Name]>>> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const [id, worker] = [++this.lastId, this.start()];
      const abort = () => worker.postMessage({ id, abort: true } satisfies Request);
      signal?.addEventListener("abort", abort);
      this.calls.set(id, (reply) => {
        if ("progress" in reply) return onProgress?.(reply.progress);
        if ("preview" in reply) return onPreview?.(reply.preview);
        this.calls.delete(id);
        signal?.removeEventListener("abort", abort);
        if ("error" in reply) reject(new Error(reply.error));
        else resolve(reply.result as Awaited<ReturnType<Served[Name]>>);
      });
      worker.postMessage({ id, method, input } satisfies Request);
    });
  }

  /** Ends the worker, and with it its own workers and all of their memory. */
  stop(cause = "The work was stopped."): void {
    this.worker?.terminate();
    this.worker = null;
    for (const [id, settle] of this.calls) settle({ id, error: cause });
  }

  private start(): Worker {
    if (this.worker) return this.worker;
    const worker = this.spawn();
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.calls.get(data.id)?.(data);
    worker.onerror = (event) => {
      event.preventDefault();
      this.stop(
        `A worker stopped unexpectedly (${event.message ?? "it could not start"}). Nothing was lost: try again.`,
      );
    };
    this.worker = worker;
    return worker;
  }
}
