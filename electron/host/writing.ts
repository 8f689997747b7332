import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { Readable } from "node:stream";
import * as v from "valibot";
import { InputError } from "../../src/errors.ts";
import { checkWritable } from "../../workers/files/index.ts";
import { isProjectName } from "../shared/protocol.ts";
import type { Dialogs, Routes } from "./host.ts";
import { SlicedWrite } from "./sliced-write.ts";
import { plainName, type Tickets } from "./tickets.ts";

/** `sources` are the open files, which the target must not replace. `reuse` asks to save a project where it was. */
const targetSchema = v.strictObject({ name: v.string(), sources: v.array(v.string()), reuse: v.optional(v.string()) });

/** A file is saved in steps: a target is chosen, slices are appended, and it is committed or abandoned. */
export function writingRoutes(
  tickets: Tickets,
  writes: Map<string, SlicedWrite>,
  dialogs: Dialogs | undefined,
  remember: (id: string) => void,
): Routes {
  function writeOf(id: string): SlicedWrite {
    const write = writes.get(id);
    if (!write) throw new InputError("That file is not open for writing.");
    return write;
  }

  async function chooseTarget({ name, sources, reuse }: v.InferOutput<typeof targetSchema>) {
    if (!dialogs) return tickets.issueTemporary(name);
    const previous = reuse === undefined ? null : tickets.grant(reuse).path;
    const path = previous && isProjectName(previous) ? previous : await dialogs.chooseTarget(plainName(name));
    if (path === null) return null;
    const scans = sources.map((id) => tickets.grant(id).path).filter((source) => !isProjectName(source));
    await checkWritable(path, scans);
    return tickets.issue(path);
  }

  return {
    "POST targets": async (request) => {
      const ticket = await chooseTarget(v.parse(targetSchema, await request.json()));
      if (ticket) writes.set(ticket.id, new SlicedWrite(tickets.grant(ticket.id).path));
      return ticket;
    },
    "PATCH targets": async (request, id) => writeOf(id).append(new Uint8Array(await request.arrayBuffer())),
    "PUT targets": async (_request, id) => {
      const write = writeOf(id);
      writes.delete(id);
      await write.finish();
      if (isProjectName(tickets.grant(id).path)) remember(id);
    },
    "DELETE targets": async (_request, id) => {
      const write = writes.get(id);
      writes.delete(id);
      await write?.abandon();
      tickets.release(id);
    },
    "GET downloads": async (_request, id) => {
      const { path, temporary } = tickets.grant(id);
      if (!temporary) throw new InputError("That file is not waiting to be downloaded.");
      const name = encodeURIComponent(basename(path)).replace(
        /['()]/g,
        (mark) => `%${mark.charCodeAt(0).toString(16)}`,
      );
      const headers = {
        "Content-Type": "application/octet-stream",
        "Content-Length": String((await stat(path)).size),
        "Content-Disposition": `attachment; filename*=UTF-8''${name}`,
      };
      const file = createReadStream(path, { highWaterMark: 1 << 20 }).on("close", () => tickets.release(id));
      return new Response(Readable.toWeb(file) as ReadableStream, { headers });
    },
  };
}
