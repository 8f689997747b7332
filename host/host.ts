import { readdirSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { InputError } from "../src/errors.ts";
import { CLOUD_EXTENSIONS } from "../src/formats/names.ts";
import { PROJECT_EXTENSION } from "../src/project/project.ts";
import { SECURITY_HEADERS, serveAssets } from "./assets.ts";
import { Exporter } from "./exporting.ts";
import { messageOf, type Session, type Ticket } from "./protocol/protocol.ts";
import { preferencesSchema } from "./protocol/settings.ts";
import { Reader } from "./reader.ts";
import { readingRoutes } from "./reading.ts";
import type { SettingsStore } from "./settings-store.ts";
import type { SlicedWrite } from "./sliced-write.ts";
import { Tickets } from "./tickets.ts";
import { writingRoutes } from "./writing.ts";

export interface Dialogs {
  chooseSources(extensions: string[]): Promise<string[]>;
  /** A path that ends in the same extension as `name`, or null if the user declined. */
  chooseTarget(name: string): Promise<string | null>;
}

export interface HostOptions {
  /** The folder that holds dist/ and samples/. */
  root: string;
  settings: SettingsStore;
  /** Without them, files are uploaded and downloaded. */
  dialogs?: Dialogs;
  onSettings?: () => void;
}

export interface Host {
  handle(request: Request): Promise<Response>;
  /** Holds files for the page to open when it next asks. */
  offer(paths: string[]): void;
  /** Lets the page read these files. */
  admit(paths: string[]): Ticket[];
  dispose(): Promise<void>;
}

/** Answers with a Response, or with a value to send as JSON. `id` is the ticket that the URL names, if it names one. */
export type Routes = Record<string, (request: Request, id: string) => unknown>;

const MOST_RECENT = 8;

/** Everything that the page needs from the machine, as one function from Request to Response. */
export function createHost({ root, settings, dialogs, onSettings }: HostOptions): Host {
  const assets = serveAssets(join(root, "dist", "renderer"));
  const reader = new Reader(join(root, "dist", "electron", "reader-worker.cjs"));
  const tickets = new Tickets();
  const writes = new Map<string, SlicedWrite>();
  const exporter = new Exporter(join(root, "dist", "electron", "export-worker.cjs"), tickets, writes);
  const extensions = [...CLOUD_EXTENSIONS.map((name) => `.${name}`), ".zip", PROJECT_EXTENSION];
  const admit = (paths: string[]) => paths.map((path) => tickets.issue(path));
  const sampleNames = readdirSync(join(root, "samples"), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() || entry.name.endsWith(".ply"))
    .sort((a, b) => Number(a.isDirectory()) - Number(b.isDirectory()))
    .map(({ name }) => name);
  const samples = admit(sampleNames.map((name) => join(root, "samples", name)));
  const offered: string[] = [];

  function remember(id: string): void {
    const { path, temporary } = tickets.grant(id);
    if (temporary || samples.some((sample) => sample.path === path)) return;
    settings.update({ recent: [...new Set([path, ...settings.current.recent])].slice(0, MOST_RECENT) });
    onSettings?.();
  }

  const routes: Routes = {
    "GET session": (): Session => ({
      native: dialogs !== undefined,
      platform: process.platform,
      preferences: settings.current.preferences,
      samples,
      recent: admit(settings.current.recent),
    }),
    "PUT preferences": async (request) => {
      settings.update({ preferences: v.parse(preferencesSchema, await request.json()) });
      onSettings?.();
    },
    "POST offered": () => admit(offered.splice(0)),
    "POST choose": async () => admit((await dialogs?.chooseSources(extensions)) ?? []),
    ...readingRoutes(tickets, reader, remember),
    ...writingRoutes(tickets, writes, dialogs, remember),
    "POST meshes": (request, id) => exporter.answer(request, id),
  };

  async function answer(request: Request): Promise<Response> {
    const { pathname } = new URL(request.url);
    const [, area, name, id = ""] = pathname.split("/");
    if (area !== "api" && request.method === "GET") return assets(pathname);
    const route = area === "api" ? routes[`${request.method} ${name}`] : undefined;
    if (!route) return new Response("Not found.", { status: 404 });
    try {
      const result = await route(request, id);
      return result instanceof Response ? result : Response.json(result ?? null);
    } catch (error) {
      const refused = error instanceof InputError || error instanceof SyntaxError || v.isValiError(error);
      return new Response(tickets.withoutSpool(messageOf(error)), { status: refused ? 400 : 500 });
    }
  }

  return {
    admit,
    offer(paths) {
      offered.push(...paths);
    },
    async handle(request) {
      const response = await answer(request);
      for (const [name, value] of Object.entries(SECURITY_HEADERS)) response.headers.set(name, value);
      return response;
    },
    async dispose() {
      reader.dispose();
      await exporter.dispose();
      tickets.dispose();
      await Promise.all([...writes.values()].map((write) => write.abandon()));
    },
  };
}
