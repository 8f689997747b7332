import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { plainName } from "../../host/tickets.ts";
import { scratchFolder, startHost } from "./support.ts";

const bytes = (text) => new TextEncoder().encode(text);

describe("assets", () => {
  test("hold each worker in one script, since Safari would run its entry again for a second", () => {
    const workers = readdirSync("dist/renderer/assets").filter((name) => /worker.*\.js$/.test(name));
    expect(workers.length).toBeGreaterThan(1);
    const importsScript = /\b(?:from|import)\s*\(?["'`]\.\//;
    expect(workers.filter((name) => importsScript.test(readFileSync(`dist/renderer/assets/${name}`, "utf8")))).toEqual(
      [],
    );
  });

  test("come with their types and the headers that isolate the page", async () => {
    const { send } = startHost();
    const page = await send("GET", "");
    expect(page.headers.get("Content-Type")).toContain("text/html");
    const script = await send("GET", (await page.text()).match(/src="\.\/([^"]+)"/)[1]);
    expect(script.headers.get("Content-Type")).toContain("text/javascript");
    for (const response of [page, script, await send("GET", "api/session")]) {
      expect(response.headers.get("Cross-Origin-Opener-Policy")).toBe("same-origin");
      expect(response.headers.get("Cross-Origin-Embedder-Policy")).toBe("require-corp");
      expect(response.headers.get("Content-Security-Policy")).toContain("default-src 'self'");
    }
  });

  test.each(["../../package.json", "..%2f..%2fpackage.json", "..%5c..%5cpackage.json", "assets", "api/nothing"])(
    "do not include %s",
    async (path) => expect((await startHost().send("GET", path)).status).toBe(404),
  );
});

describe("reading", () => {
  test("merges offered files, once, and remembers them", async () => {
    const { host, folder, ask, load } = startHost();
    const paths = ["a.xyz", "b.xyz"].map((name) => join(folder, name));
    writeFileSync(paths[0], "500000.001 4000000.002 3\n");
    writeFileSync(paths[1], "4 5 6\n");
    host.offer(paths);
    const { loaded } = await load(await ask("POST", "offered"));
    expect([...loaded.cloud.positions]).toEqual([500000.001, 4000000.002, 3, 4, 5, 6]);
    expect(await ask("POST", "offered")).toEqual([]);
    expect((await ask("GET", "session")).recent.map(({ name }) => name)).toEqual(["b.xyz", "a.xyz"]);
  });

  test("reads an upload again with other columns, until it is released", async () => {
    const { send, ask, load } = startHost();
    const ticket = await ask("POST", "uploads?name=scan.txt", bytes("1 2 3\n4 5 6\n"));
    expect(await ask("GET", `lines/${ticket.id}`)).toContain("4 5 6");
    expect([...(await load([ticket], "z,y,x")).loaded.cloud.positions]).toEqual([3, 2, 1, 6, 5, 4]);
    await ask("DELETE", `uploads/${ticket.id}`);
    expect((await send("POST", "api/load", { ids: [ticket.id] })).status).toBe(400);
  });

  test("names a bad upload as the user knows it, and goes on working", async () => {
    const { ask, load } = startHost();
    const { error } = await load([await ask("POST", "uploads?name=empty.ply", bytes(""))]);
    expect(error).toMatch(/^empty\.ply: /);
    expect((await load((await ask("GET", "session")).samples.slice(0, 1))).loaded.format).toBe("ply");
  });

  test("takes tickets and never paths", async () => {
    const { send } = startHost();
    const path = join(process.cwd(), "samples", "knot.ply");
    expect((await send("POST", "api/load", { ids: [path] })).status).toBe(400);
    expect((await send("POST", "api/load", { paths: [path] })).status).toBe(400);
    expect((await send("GET", `api/lines/${encodeURIComponent(path)}`)).status).toBe(400);
  });
});

describe("writing", () => {
  function hostSavingTo(name) {
    const folder = scratchFolder();
    const path = join(folder, name);
    writeFileSync(path, "old");
    return { ...startHost({ chooseSources: async () => [], chooseTarget: async () => path }), folder, path };
  }

  test("replaces the old file only when the last slice is committed", async () => {
    const { ask, path } = hostSavingTo("mesh.ply");
    const { id } = await ask("POST", "targets", { name: "mesh.ply", sources: [] });
    for (const slice of ["one ", "x".repeat(1 << 20)]) await ask("PATCH", `targets/${id}`, bytes(slice));
    expect(readFileSync(path, "utf8")).toBe("old");
    await ask("PUT", `targets/${id}`);
    expect(readFileSync(path, "utf8")).toBe(`one ${"x".repeat(1 << 20)}`);
  });

  test("leaves the old file and no other when abandoned", async () => {
    const { ask, folder, path } = hostSavingTo("mesh.ply");
    const { id } = await ask("POST", "targets", { name: "mesh.ply", sources: [] });
    await ask("PATCH", `targets/${id}`, bytes("half"));
    await ask("DELETE", `targets/${id}`);
    expect(readdirSync(folder)).toEqual(["mesh.ply"]);
    expect(readFileSync(path, "utf8")).toBe("old");
  });

  test("never writes to a scan that is open", async () => {
    const { host, send, path } = hostSavingTo("scan.ply");
    const [{ id }] = host.admit([path]);
    const refusal = await send("POST", "api/targets", { name: "scan.ply", sources: [id], reuse: id });
    expect(await refusal.text()).toContain("also an input");
    expect((await send("PATCH", `api/targets/${id}`, bytes("new"))).status).toBe(400);
    expect((await send("GET", `api/downloads/${id}`)).status).toBe(400);
  });

  test("saves a project where it came from without asking", async () => {
    const { host, ask, folder } = hostSavingTo("other.zeroset");
    const [project] = host.admit([join(folder, "work.zeroset")]);
    const target = await ask("POST", "targets", { name: "x.zeroset", sources: [project.id], reuse: project.id });
    expect(target.path).toBe(project.path);
  });

  async function save({ ask }, request) {
    const { id } = await ask("POST", "targets", { sources: [], ...request });
    await ask("PATCH", `targets/${id}`, bytes("new"));
    await ask("PUT", `targets/${id}`);
    return id;
  }

  test("puts a grid's coordinate system beside it, or hands it to a browser", async () => {
    const system = { wkt: 'LOCAL_CS["Site"]' };
    const native = hostSavingTo("ground.asc");
    await native.ask("PUT", `projections/${await save(native, { name: "scan.asc" })}`, system);
    expect(readFileSync(join(native.folder, "ground.prj"), "utf8").trim()).toBe(system.wkt);

    const browser = startHost();
    const id = await save(browser, { name: "scan.asc" });
    await (await browser.send("GET", `api/downloads/${id}`)).text();
    const { download } = await browser.ask("PUT", `projections/${id}`, system);
    expect(download.name).toBe("scan.prj");
    expect((await (await browser.send("GET", `api/downloads/${download.id}`)).text()).trim()).toBe(system.wkt);
    expect(await browser.ask("PUT", `projections/${id}`, {})).toEqual({ notes: [], download: null });
  });

  test("hands a browser its download, whatever name the page suggested", async () => {
    const { send, ask, folder } = startHost();
    const suggested = join(folder, "mesh.ply");
    const { id } = await ask("POST", "targets", { name: suggested, sources: [] });
    await ask("PATCH", `targets/${id}`, bytes("mesh"));
    await ask("PUT", `targets/${id}`);
    expect(await (await send("GET", `api/downloads/${id}`)).text()).toBe("mesh");
    expect(existsSync(suggested)).toBe(false);
  });

  test.each([
    ["..", "untitled"],
    ["a/b\\c.ply", "a_b_c.ply"],
    ["NUL.ply", "_NUL.ply"],
    ["Höhle 1.las", "Höhle 1.las"],
  ])("makes the name %s plain", (name, plain) => expect(plainName(name)).toBe(plain));
});
