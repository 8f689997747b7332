import { readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { extname, join, sep } from "node:path";

const CONTENT_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".webp": "image/webp",
  ".wasm": "application/wasm",
};

/** On every response: the first two turn shared memory on, and the policy keeps the page from contacting anything. */
export const SECURITY_HEADERS = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Content-Security-Policy":
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; object-src 'none'; base-uri 'none'; " +
    "form-action 'none'; frame-ancestors 'none'",
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};

function listFiles(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? listFiles(join(folder, entry.name)) : [join(folder, entry.name)],
  );
}

/** Serves the built renderer. A URL is only looked up in a list made at the start, so it cannot lead anywhere else. */
export function serveAssets(folder: string): (pathname: string) => Promise<Response> {
  const files = new Map(listFiles(folder).map((path) => [path.slice(folder.length).replaceAll(sep, "/"), path]));
  return async (pathname) => {
    const path = files.get(pathname === "/" ? "/index.html" : pathname);
    if (!path) return new Response("Not found.", { status: 404 });
    const type = CONTENT_TYPES[extname(path)] ?? "application/octet-stream";
    return new Response(await readFile(path), { headers: { "Content-Type": type } });
  };
}
