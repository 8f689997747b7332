import { MessageChannel, Worker } from "node:worker_threads";
import type { LoadEvent } from "./protocol/protocol.ts";

export interface ReadRequest {
  paths: string[];
  columns?: string;
  areFound?: boolean;
}

/** Parses files on one thread that lives as long as the host, so that the main thread stays free. */
export class Reader {
  private worker: Worker | null = null;

  constructor(private readonly script: string) {}

  /** Calls `onEvent` until a result or an error has come. Returns a function that stops the reading. */
  read(request: ReadRequest, onEvent: (event: LoadEvent) => void): () => void {
    const worker = this.start();
    const { port1: port, port2: theirs } = new MessageChannel();
    const stop = () => {
      worker.off("error", died).off("exit", died);
      port.close();
    };
    const receive = (event: LoadEvent) => {
      if (!("fraction" in event)) stop();
      onEvent(event);
    };
    const died = (cause: Error | number) =>
      receive({
        error: `Reading stopped unexpectedly: ${cause instanceof Error ? cause.message : "its thread ended"}.`,
      });
    port.on("message", receive);
    worker.once("error", died).once("exit", died);
    worker.postMessage({ request, port: theirs }, [theirs]);
    return stop;
  }

  private start(): Worker {
    if (this.worker) return this.worker;
    const worker = new Worker(this.script);
    const forget = () => {
      if (this.worker === worker) this.worker = null;
    };
    worker.on("error", forget).on("exit", forget).unref();
    this.worker = worker;
    return worker;
  }

  dispose(): void {
    void this.worker?.terminate();
  }
}
