import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction, runInNewContext } from "node:vm";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { startShell } from "../../electron/shell.ts";
import { CHANNELS } from "../../host/protocol/bridge.ts";
import { COMMANDS } from "../../host/protocol/commands.ts";
import { clientOf, scratchFolder } from "../host/support.ts";
import { standIn } from "./stand-in.ts";

async function start({ folder = scratchFolder(), argv = ["zeroset"], platform = "linux", early, ...kind } = {}) {
  const electron = standIn(folder, kind);
  const started = startShell(electron, { root: process.cwd(), platform, argv, cwd: folder });
  early?.(electron);
  await started;
  onTestFinished(() => electron.app.emit("will-quit"));
  const items = (menu = electron.Menu.setApplicationMenu.mock.lastCall[0]) =>
    menu.flatMap((item) => [item, ...items(item.submenu ?? [])]);
  const client = clientOf((request) => electron.protocol.handle.mock.lastCall[1](request));
  const offered = async () => (await client.ask("POST", "offered")).map(({ path }) => path);
  return { ...electron, ...client, folder, window: electron.windows[0], items, offered };
}

function emit(emitter, name, ...details) {
  const event = { preventDefault: vi.fn() };
  emitter.emit(name, event, ...details);
  return { prevented: event.preventDefault.mock.calls.length > 0 };
}

describe("security", () => {
  test("the window is sandboxed and shows the host's page on a secure scheme", async () => {
    const { window, protocol, send } = await start();
    expect(window.options.webPreferences).toMatchObject({
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
    });
    expect(protocol.registerSchemesAsPrivileged).toHaveBeenCalledExactlyOnceWith([
      { scheme: "zeroset", privileges: { standard: true, secure: true, supportFetchAPI: true } },
    ]);
    expect(window.webContents.getURL()).toBe("zeroset://app/");
    expect(await (await send("GET", "")).text()).toContain("<title>Zeroset</title>");
    expect((await protocol.handle.mock.lastCall[1](new Request("zeroset://other/"))).status).toBe(404);
  });

  test("navigation, new windows, the network and permissions are refused", async () => {
    const { window, session } = await start();
    const { webRequest, setPermissionCheckHandler, setPermissionRequestHandler } = session.defaultSession;
    expect(emit(window.webContents, "will-navigate").prevented).toBe(true);
    expect(window.webContents.setWindowOpenHandler.mock.lastCall[0]()).toEqual({ action: "deny" });
    const reply = vi.fn();
    webRequest.onBeforeRequest.mock.lastCall[1]({}, reply);
    setPermissionRequestHandler.mock.lastCall[0](window.webContents, "media", reply);
    expect(reply.mock.calls).toEqual([[{ cancel: true }], [false]]);
    expect(setPermissionCheckHandler.mock.lastCall[0](window.webContents, "clipboard-read")).toBe(false);
  });

  test("dropped files are taken only from the app's own top frame", async () => {
    const { window, ipcMain } = await start();
    const [[, dropped]] = ipcMain.handle.mock.calls;
    const [sender, senderFrame] = [window.webContents, window.webContents.mainFrame];
    expect(dropped({ sender, senderFrame }, ["a.ply"])).toMatchObject([{ name: "a.ply" }]);
    expect(() => dropped({ sender, senderFrame: { ...senderFrame } }, ["a.ply"])).toThrow("own page");
    expect(() => dropped({ sender: {}, senderFrame }, ["a.ply"])).toThrow("own page");
  });

  test("the page copies text through the main process, which needs no click in the page", async () => {
    const { window, ipcMain, clipboard } = await start();
    const [, copy] = ipcMain.handle.mock.calls.find(([channel]) => channel === CHANNELS.copy);
    const [sender, senderFrame] = [window.webContents, window.webContents.mainFrame];
    copy({ sender, senderFrame }, "zeroset info a.ply");
    expect(() => copy({ sender: {}, senderFrame }, "other")).toThrow("own page");
    expect(clipboard.writeText).toHaveBeenCalledExactlyOnceWith("zeroset info a.ply");
  });

  test("the built preload needs only Electron, and exposes three functions", () => {
    const electron = {
      contextBridge: { exposeInMainWorld: vi.fn() },
      ipcRenderer: { on: vi.fn(), invoke: vi.fn() },
      webUtils: { getPathForFile: (file) => file.onDisk ?? "" },
    };
    const require = vi.fn(() => electron);
    runInNewContext(readFileSync("dist/electron/preload.cjs", "utf8"), { require });
    expect(require.mock.calls).toEqual([["electron"]]);
    const [[, bridge]] = electron.contextBridge.exposeInMainWorld.mock.calls;
    expect(Object.keys(bridge)).toEqual(["onMessage", "ticketsFor", "writeText"]);
    bridge.ticketsFor([{ onDisk: "a.ply" }, { name: "made-up.ply" }]);
    expect(electron.ipcRenderer.invoke).toHaveBeenCalledWith(CHANNELS.dropped, ["a.ply"]);
  });
});

test("the built main process starts, and finds its page and its preload", async () => {
  const electron = standIn(scratchFolder());
  const [script, load] = [resolve("dist/electron/main.cjs"), createRequire(import.meta.url)];
  const main = compileFunction(readFileSync(script, "utf8"), ["require", "exports", "__filename"]);
  main((name) => (name === "electron" ? electron : load(name)), {}, script);
  await vi.waitUntil(() => electron.windows.length > 0, 60_000);
  const { preload } = electron.windows[0].options.webPreferences;
  expect([preload, electron.windows[0].options.icon].map(existsSync)).toEqual([true, true]);
  expect((await electron.protocol.handle.mock.lastCall[1](new Request("zeroset://app/"))).status).toBe(200);
});

describe("files", () => {
  test.each([
    [true, ["zeroset", "--flag", "a.ply"]],
    [false, ["electron", "--inspect=0", "main.cjs", "a.ply"]],
  ])("come from the command line (packaged: %s)", async (packaged, argv) => {
    const { offered, folder } = await start({ packaged, argv });
    expect(await offered()).toEqual([join(folder, "a.ply")]);
  });

  test("come from a launcher as URLs", async () => {
    const path = resolve("/scans/Höhle #1.ply");
    const { offered } = await start({ argv: ["zeroset", pathToFileURL(path).href] });
    expect(await offered()).toEqual([path]);
  });

  test("a folder is opened from the menu", async () => {
    const { folder, dialog, items, offered } = await start();
    dialog.showOpenDialog.mockResolvedValue({ filePaths: [folder] });
    await items()
      .find(({ label }) => label === "Open Folder…")
      .click();
    expect(dialog.showOpenDialog.mock.lastCall[1].properties).toEqual(["openDirectory"]);
    expect(await offered()).toEqual([folder]);
  });

  test("dialogs open in the home folder where the system has none for documents", async () => {
    const { app, dialog, ask } = await start();
    app.getPath = () => {
      throw new Error("Failed to get 'documents' path");
    };
    dialog.showOpenDialog.mockResolvedValue({ filePaths: [] });
    expect(await ask("POST", "choose")).toEqual([]);
    expect(dialog.showOpenDialog.mock.lastCall[1].defaultPath).toBe(homedir());
  });

  test("come from macOS before the app is ready, and from a second launch", async () => {
    const shell = await start({ platform: "darwin", early: ({ app }) => emit(app, "open-file", "/scans/a.ply") });
    emit(shell.app, "second-instance", ["zeroset", "b.ply"], "/other");
    expect(await shell.offered()).toEqual([resolve("/scans/a.ply"), resolve("/other/b.ply")]);
    expect(shell.window.webContents.send).toHaveBeenCalledWith(CHANNELS.command, "offered");
    expect(shell.windows).toHaveLength(1);
  });

  test("a second launch quits without a window", async () => {
    const { app, windows } = await start({ first: false });
    expect(app.quit).toHaveBeenCalled();
    expect(windows).toEqual([]);
  });

  test("one chosen in the dialog loads, and joins the menu of recent files", async () => {
    const { folder, dialog, ask, load, items, offered } = await start();
    const path = join(folder, "this&that.xyz");
    writeFileSync(path, "1 2 3\n");
    dialog.showOpenDialog.mockResolvedValue({ filePaths: [path] });
    expect([...(await load(await ask("POST", "choose"))).loaded.cloud.positions]).toEqual([1, 2, 3]);
    expect(dialog.showOpenDialog.mock.lastCall[1].filters[0].extensions).toEqual(
      expect.arrayContaining(["ply", "LAZ", "zeroset"]),
    );
    items()
      .find(({ label }) => label?.endsWith("this&&that.xyz"))
      .click();
    expect(await offered()).toEqual([path]);
  });

  test("a missing extension is added, but never to replace a file unasked", async () => {
    const { folder, dialog, ask } = await start();
    writeFileSync(join(folder, "taken.stl"), "old");
    dialog.showSaveDialog.mockResolvedValueOnce({ filePath: join(folder, "taken") });
    dialog.showSaveDialog.mockResolvedValueOnce({ filePath: join(folder, "free") });
    const target = await ask("POST", "targets", { name: "mesh.stl", sources: [] });
    expect(target.path).toBe(join(folder, "free.stl"));
    await ask("DELETE", `targets/${target.id}`);
    dialog.showSaveDialog.mockResolvedValueOnce({ canceled: true, filePath: "" });
    expect(await ask("POST", "targets", { name: "mesh.stl", sources: [] })).toBeNull();
  });
});

describe("the window", () => {
  test.each(["linux", "darwin"])("has every command in its menus on %s", async (platform) => {
    const { items, window } = await start({ platform });
    for (const [name, { label }] of Object.entries(COMMANDS)) {
      items()
        .find((item) => item.label === label)
        .click();
      expect(window.webContents.send).toHaveBeenLastCalledWith(CHANNELS.command, name);
    }
  });

  test("shows without waiting for an event", async () => {
    const { options } = (await start()).window;
    expect(options.show).not.toBe(false);
    expect(options.backgroundColor).toMatch(/^#/);
  });

  test("comes back where it was and in its theme, unless that display is gone", async () => {
    const { window, folder, ask } = await start();
    await ask("PUT", "preferences", { theme: "dark" });
    window.emit("close");
    const again = await start({ folder });
    expect(again.window.options).toMatchObject(window.bounds);
    expect(again.nativeTheme.themeSource).toBe("dark");
    expect(again.window.maximize).toHaveBeenCalled();
    again.window.bounds.x = 4000;
    again.window.emit("close");
    expect((await start({ folder })).window.options.x).toBeUndefined();
  });

  test("closes on unsaved work only if the user agrees", async () => {
    const { window, dialog } = await start();
    dialog.showMessageBoxSync.mockReturnValueOnce(0).mockReturnValueOnce(1);
    expect(emit(window.webContents, "will-prevent-unload").prevented).toBe(false);
    expect(emit(window.webContents, "will-prevent-unload").prevented).toBe(true);
  });

  test("starts again after a crash", async () => {
    const { window, dialog } = await start();
    emit(window.webContents, "render-process-gone", { reason: "oom" });
    expect(dialog.showErrorBox.mock.lastCall[1]).toContain("oom");
    expect(window.webContents.reload).toHaveBeenCalled();
  });

  test.each([
    ["linux", 1],
    ["darwin", 0],
  ])("being closed on %s quits %i times", async (platform, times) => {
    const { app } = await start({ platform });
    app.emit("window-all-closed");
    expect(app.quit).toHaveBeenCalledTimes(times);
  });
});
