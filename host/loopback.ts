import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ReadableStream as NodeStream } from "node:stream/web";

type Handler = (request: Request) => Promise<Response>;

export interface Loopback {
  /** The address of the app, secret included. */
  url: string;
  close(): void;
}

async function answer(handle: Handler, url: string, incoming: IncomingMessage, outgoing: ServerResponse) {
  const body = incoming.method === "GET" || incoming.method === "HEAD" ? null : Readable.toWeb(incoming);
  const response = await handle(new Request(url, { method: incoming.method, body, duplex: "half" } as RequestInit));
  outgoing.writeHead(response.status, Object.fromEntries(response.headers));
  if (response.body) await pipeline(Readable.fromWeb(response.body as NodeStream), outgoing);
  else outgoing.end();
}

/**
 * Mounts the host on 127.0.0.1. The secret is the first part of every path, so the page's relative URLs carry it; a
 * cookie would also be sent to every other port. Host and Origin are checked against DNS rebinding and other sites.
 */
export async function serveOnLoopback(handle: Handler): Promise<Loopback> {
  const prefix = Buffer.from(`/${randomBytes(24).toString("base64url")}/`);
  const server = createServer({ requestTimeout: 0 });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const authority = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const origin = `http://${authority}`;

  function isTrusted({ url = "", headers }: IncomingMessage): boolean {
    const given = Buffer.from(url).subarray(0, prefix.length);
    const knowsSecret = given.length === prefix.length && timingSafeEqual(given, prefix);
    return knowsSecret && headers.host === authority && (headers.origin ?? origin) === origin;
  }

  server.on("request", (incoming, outgoing) => {
    if (!isTrusted(incoming)) {
      outgoing.writeHead(403, { "Content-Type": "text/plain" }).end("Open the address that Zeroset printed.");
      return;
    }
    answer(handle, origin + incoming.url?.slice(prefix.length - 1), incoming, outgoing).catch(() => outgoing.destroy());
  });

  return {
    url: origin + prefix.toString(),
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
