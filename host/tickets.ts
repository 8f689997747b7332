import { randomUUID } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../src/errors.ts";
import type { Ticket } from "./protocol/protocol.ts";

export interface Grant {
  path: string;
  /** An upload, or a download in waiting. */
  temporary: boolean;
}

/** A name that the page suggested, cut down to one plain file name that every system accepts. */
export function plainName(suggested: string): string {
  const name = suggested.replace(/[\p{Cc}/\\:*?"<>|]/gu, "_").replace(/[. ]+$/, "");
  const characters = [...name.replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, "_$1")];
  while (Buffer.byteLength(characters.join("")) > 200) characters.shift();
  return characters.join("") || "untitled";
}

/** The files that the user has chosen. The page can reach these and no others. */
export class Tickets {
  private readonly grants = new Map<string, Grant>();
  private spool: string | null = null;

  issue(path: string): Ticket {
    const id = randomUUID();
    this.grants.set(id, { path: resolve(path), temporary: false });
    return { id, name: basename(path), path: resolve(path) };
  }

  /** A place for a file on its way from or to a browser, in a private folder of its own. */
  issueTemporary(suggestedName: string): Ticket {
    this.spool ??= mkdtempSync(join(tmpdir(), "zeroset-"));
    const [id, name] = [randomUUID(), plainName(suggestedName)];
    mkdirSync(join(this.spool, id));
    this.grants.set(id, { path: join(this.spool, id, name), temporary: true });
    return { id, name, path: null };
  }

  grant(id: string): Grant {
    const grant = this.grants.get(id);
    if (!grant) throw new InputError("That file is no longer open. Choose it again.");
    return grant;
  }

  release(id: string): void {
    const grant = this.grants.get(id);
    if (!grant?.temporary) return;
    this.grants.delete(id);
    rmSync(dirname(grant.path), { recursive: true, force: true });
  }

  /** Messages name an upload as the user knows it, not by the place where it waits. */
  withoutSpool(message: string): string {
    let text = message;
    for (const { path, temporary } of this.grants.values()) {
      if (temporary) text = text.replaceAll(path, () => basename(path));
    }
    return text;
  }

  dispose(): void {
    if (this.spool) rmSync(this.spool, { recursive: true, force: true });
  }
}
