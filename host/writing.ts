import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { Readable } from "node:stream";
import * as v from "valibot";
import { InputError } from "../src/errors.ts";
import { extensionOf } from "../src/formats/common/source.ts";
import { encodeProjection, projectionName } from "../src/formats/systems/projection.ts";
import { checkWritable, writeFileAtomically } from "./files/index.ts";
import { writeProjection } from "./files/projection.ts";
import type { Dialogs, Routes } from "./host.ts";
import { isProjectName, type Projected } from "./protocol/protocol.ts";
import { SlicedWrite } from "./sliced-write.ts";
import { type Grant, plainName, type Tickets } from "./tickets.ts";

/** `sources` are the open files, which the target must not replace. `reuse` asks to save a project where it was. */
const targetSchema = v.strictObject({ name: v.string(), sources: v.array(v.string()), reuse: v.optional(v.string()) });

const systemSchema = v.object({
  name: v.optional(v.string()),
  epsg: v.optional(v.number()),
  wkt: v.optional(v.string()),
});

/** A file is saved in steps: a target is chosen, slices are appended, and it is committed or abandoned. */
export function writingRoutes(
  tickets: Tickets,
  writes: Map<string, SlicedWrite>,
  dialogs: Dialogs | undefined,
  remember: (id: string) => void,
): Routes {
  /** Where each saved grid lies. A download's ticket ends when it is fetched, which may be before its .prj is asked for. */
  const grids = new Map<string, Grant>();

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
      const grant = tickets.grant(id);
      if (isProjectName(grant.path)) remember(id);
      if (extensionOf(grant.path) === "asc") grids.set(id, grant);
    },
    "PUT projections": async (request, id): Promise<Projected> => {
      const { path, temporary } = grids.get(id) ?? {};
      if (!path) throw new InputError("That file is not a grid that has been saved.");
      const system = v.parse(systemSchema, await request.json());
      if (!temporary) return { notes: await writeProjection(path, system), download: null };
      const { chunks, notes } = encodeProjection(system);
      if (!chunks) return { notes, download: null };
      const download = tickets.issueTemporary(projectionName(basename(path)));
      await writeFileAtomically(tickets.grant(download.id).path, chunks);
      return { notes: [`The coordinate system is in ${download.name}.`], download };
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
