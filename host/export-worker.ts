// A thread that makes one export and ends, which returns its memory. Any message cancels it.

import { parentPort, workerData } from "node:worker_threads";
import { nodePlatform } from "../workers/node.ts";
import { ThreadPool } from "../workers/pool.ts";
import { writeEdited } from "./files/edited.ts";
import { type ExportEvent, messageOf } from "./protocol/protocol.ts";

const PROGRESS_MILLISECONDS = 100;

const send = (event: ExportEvent): void => parentPort?.postMessage(event);
const controller = new AbortController();
parentPort?.on("message", () => controller.abort());

let told = 0;
const pool = new ThreadPool(nodePlatform);
void writeEdited(pool, workerData, {
  signal: controller.signal,
  onProgress(progress) {
    if (performance.now() - told < PROGRESS_MILLISECONDS) return;
    told = performance.now();
    send(progress);
  },
})
  .then(
    (written) => send({ written }),
    (error) => send({ error: messageOf(error) }),
  )
  .finally(() => {
    pool.dispose();
    parentPort?.close();
  });
