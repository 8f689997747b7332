import type { WorkerReply } from "./job.ts";
import type { Platform } from "./pool.ts";

export const webPlatform: Platform = {
  cores: () => (crossOriginIsolated ? navigator.hardwareConcurrency : 1),
  spawn(onReply, onDeath) {
    const worker = new Worker(new URL("./web-worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = (event: MessageEvent<WorkerReply>) => onReply(event.data);
    worker.onerror = (event) => {
      event.preventDefault();
      onDeath(event.message ?? "it could not start");
    };
    return { post: (request) => worker.postMessage(request), hold: () => {}, terminate: () => worker.terminate() };
  },
  // A message is not delayed as a timer is, least of all in a hidden window.
  breathe: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => {
        port1.close();
        resolve();
      };
      port2.postMessage(null);
    }),
};
