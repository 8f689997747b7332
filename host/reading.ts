import { createWriteStream } from "node:fs";
import { open, stat } from "node:fs/promises";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ReadableStream as NodeStream } from "node:stream/web";
import * as v from "valibot";
import { eventStream } from "./event-stream.ts";
import type { Routes } from "./host.ts";
import type { LoadEvent } from "./protocol/protocol.ts";
import type { Reader } from "./reader.ts";
import type { Tickets } from "./tickets.ts";

const loadSchema = v.strictObject({
  ids: v.pipe(v.array(v.string()), v.minLength(1)),
  columns: v.optional(v.string()),
  /** The files are what a folder holds, so notes among them are passed over. */
  areFound: v.optional(v.boolean()),
});

/** The first lines of a text file, to show beside its columns. Binary files and folders have none. */
async function firstLines(path: string): Promise<string[]> {
  if ((await stat(path)).isDirectory()) return [];
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(2048)).finally(() => file.close());
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[buffer.toString("hex", 0, 2)] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(buffer.subarray(0, bytesRead));
  return text.includes("\0") ? [] : text.split(/[\r\n]+/, 5);
}

export function readingRoutes(tickets: Tickets, reader: Reader, remember: (id: string) => void): Routes {
  return {
    "POST uploads": async (request) => {
      const ticket = tickets.issueTemporary(new URL(request.url).searchParams.get("name") ?? "");
      const body = request.body ? Readable.fromWeb(request.body as NodeStream) : Readable.from([]);
      try {
        await pipeline(body, createWriteStream(tickets.grant(ticket.id).path));
      } catch (error) {
        tickets.release(ticket.id);
        throw error;
      }
      return ticket;
    },
    "DELETE uploads": (_request, id) => tickets.release(id),
    "GET lines": (_request, id) => firstLines(tickets.grant(id).path),
    "POST load": async (request) => {
      const { ids, ...options } = v.parse(loadSchema, await request.json());
      const paths = ids.map((id) => tickets.grant(id).path);
      const stream = eventStream<LoadEvent>((emit) =>
        reader.read({ paths, ...options }, (event) => {
          if ("error" in event) return emit({ error: tickets.withoutSpool(event.error) });
          if ("fraction" in event) return emit(event);
          for (const id of ids) remember(id);
          const [notes, warnings] = [event.loaded.notes, event.loaded.warnings].map((lines) =>
            lines.map((line) => tickets.withoutSpool(line)),
          );
          emit({ loaded: { ...event.loaded, notes, warnings } });
        }),
      );
      return new Response(stream, { headers: { "Content-Type": "application/octet-stream" } });
    },
  };
}
