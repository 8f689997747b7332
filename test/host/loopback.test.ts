import { once } from "node:events";
import { get } from "node:http";
import { afterAll, expect, test } from "vitest";
import { serveOnLoopback } from "../../host/loopback.ts";

const echo = async (request) => new Response(`${new URL(request.url).pathname} ${await request.text()}`);
const server = await serveOnLoopback(echo);
const { origin, port, hostname } = new URL(server.url);
afterAll(server.close);

async function statusOf(url, headers = {}) {
  const [response] = await once(get(url, { headers }), "response");
  return response.resume().statusCode;
}

test("serves on loopback, and passes requests on without the secret", async () => {
  expect(hostname).toBe("127.0.0.1");
  const response = await fetch(`${server.url}api/load`, { method: "POST", body: "ids", headers: { origin } });
  expect(await response.text()).toBe("/api/load ids");
});

test("refuses a request without this launch's secret", async () => {
  const other = await serveOnLoopback(echo);
  other.close();
  expect(await statusOf(`${origin}/`)).toBe(403);
  expect(await statusOf(origin + new URL(other.url).pathname)).toBe(403);
});

test("refuses another Host or Origin", async () => {
  expect(await statusOf(server.url)).toBe(200);
  expect(await statusOf(server.url, { host: `site.test:${port}` })).toBe(403);
  expect(await statusOf(server.url, { origin: "http://site.test" })).toBe(403);
  expect(await statusOf(server.url, { origin: "null" })).toBe(403);
});
