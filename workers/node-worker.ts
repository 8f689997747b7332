import { parentPort } from "node:worker_threads";
import { serveJobs } from "./job.ts";

parentPort?.on(
  "message",
  serveJobs((reply) => parentPort?.postMessage(reply)),
);
