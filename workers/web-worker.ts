import { serveJobs, type WorkerRequest } from "./job.ts";

const handle = serveJobs((reply) => self.postMessage(reply));
self.onmessage = (event: MessageEvent<WorkerRequest>) => handle(event.data);
