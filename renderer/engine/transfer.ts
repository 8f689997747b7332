import { decodePackets } from "../../host/protocol/packet.ts";
import type { LoadEvent, Loaded } from "../../host/protocol/protocol.ts";
import type { Control } from "../../src/report.ts";
import { callHost } from "./api.ts";

const SLICE_BYTES = 8 << 20;

export async function receiveScan(base: string, request: object, { signal, onProgress }: Control): Promise<Loaded> {
  const { body } = await callHost(base, "load", { method: "POST", body: JSON.stringify(request), signal });
  for await (const event of decodePackets<LoadEvent>(body as ReadableStream)) {
    if ("error" in event) throw new Error(event.error);
    if ("loaded" in event) return event.loaded;
    onProgress?.({ stage: "read", fraction: event.fraction });
  }
  throw new Error("The connection closed before the scan had arrived.");
}

/** Appends the chunks to a target of the host's, gathered into slices. */
export async function sendFile(
  base: string,
  target: string,
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  signal: AbortSignal,
  onBytes: (sent: number) => void,
): Promise<void> {
  const slice = new Uint8Array(SLICE_BYTES);
  let filled = 0;
  let sent = 0;
  async function flush(): Promise<void> {
    await callHost(base, `targets/${target}`, { method: "PATCH", body: slice.subarray(0, filled), signal });
    sent += filled;
    filled = 0;
    onBytes(sent);
  }
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; ) {
      const part = chunk.subarray(start, start + SLICE_BYTES - filled);
      slice.set(part, filled);
      filled += part.length;
      start += part.length;
      if (filled === SLICE_BYTES) await flush();
    }
  }
  if (filled > 0) await flush();
}
