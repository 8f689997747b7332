import { join } from "node:path";
import type * as Electron from "electron";
import * as v from "valibot";
import { createHost } from "../host/host.ts";
import { CHANNELS, type ShellMessage } from "../host/protocol/bridge.ts";
import { SettingsStore } from "../host/settings-store.ts";
import { filesIn } from "./command-line.ts";
import { confirmDiscard, firstFolder, nativeDialogs } from "./dialogs.ts";
import { menuTemplate } from "./menu.ts";
import { APP_URL, confineContents, confineSession, isAppUrl, isFromApp, SCHEME } from "./security.ts";
import { windowOptions } from "./window.ts";

export type ElectronParts = Pick<
  typeof Electron,
  | "app"
  | "BrowserWindow"
  | "clipboard"
  | "dialog"
  | "ipcMain"
  | "Menu"
  | "nativeTheme"
  | "protocol"
  | "screen"
  | "session"
>;

export interface Launch {
  /** The folder that holds dist/ and samples/. */
  root: string;
  platform: string;
  argv: string[];
  cwd: string;
}

/** The whole main process. Electron is passed in, so that tests can pass a stand-in. */
export async function startShell(electron: ElectronParts, launch: Launch): Promise<void> {
  const { app, BrowserWindow, dialog, ipcMain, Menu, nativeTheme, protocol } = electron;
  app.setName("Zeroset");
  if (!app.requestSingleInstanceLock()) return app.quit();
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);

  let window: Electron.BrowserWindow | undefined;
  const settings = new SettingsStore(app.getPath("userData"));
  const dialogs = nativeDialogs(dialog, showWindow, () => firstFolder(app, settings.current.recent));
  const host = createHost({ root: launch.root, settings, dialogs, onSettings: applySettings });

  function send(message: ShellMessage): void {
    if (app.isReady()) showWindow().webContents.send(CHANNELS.command, message);
  }

  /** A page that is still loading misses the message, but asks for offered files when it starts. */
  function open(paths: string[]): void {
    host.offer(paths);
    send("offered");
  }

  function applySettings(): void {
    nativeTheme.themeSource = settings.current.preferences.theme;
    const clearRecent = () => {
      settings.update({ recent: [] });
      applySettings();
    };
    const openFolder = async () => open(await dialogs.chooseFolder());
    const actions = { send, open: (path: string) => open([path]), openFolder, clearRecent };
    Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(launch.platform, settings.current.recent, actions)));
  }

  function createWindow(): Electron.BrowserWindow {
    const remembered = settings.current.window;
    const created = new BrowserWindow(
      windowOptions({
        remembered,
        displays: electron.screen.getAllDisplays().map((display) => display.workArea),
        dark: nativeTheme.shouldUseDarkColors,
        preload: join(launch.root, "dist", "electron", "preload.cjs"),
        icon: join(launch.root, "dist", "renderer", "icon.png"),
      }),
    );
    if (remembered?.maximized) created.maximize();
    created.on("close", () =>
      settings.update({ window: { ...created.getNormalBounds(), maximized: created.isMaximized() } }),
    );
    created.on("closed", () => {
      window = undefined;
    });
    // The page objects to unloading while it has unsaved work; preventing that objection lets the window close.
    created.webContents.on("will-prevent-unload", (event) => {
      if (confirmDiscard(dialog, created)) event.preventDefault();
    });
    created.webContents.on("render-process-gone", (_event, { reason }) => {
      if (reason === "clean-exit") return;
      dialog.showErrorBox("Zeroset's window stopped", `The cause was "${reason}". It will now start again.`);
      created.webContents.reload();
    });
    void created.loadURL(APP_URL);
    return created;
  }

  function showWindow(): Electron.BrowserWindow {
    window ??= createWindow();
    if (window.isMinimized()) window.restore();
    window.focus();
    return window;
  }

  host.offer(filesIn(launch.argv, launch.cwd, app.isPackaged));
  app.on("open-file", (event, path) => {
    event.preventDefault();
    open([path]);
  });
  app.on("second-instance", (_event, argv, cwd) => open(filesIn(argv, cwd, app.isPackaged)));
  app.on("web-contents-created", (_event, contents) => confineContents(contents));
  app.on("window-all-closed", () => launch.platform !== "darwin" && app.quit());
  app.on("will-quit", () => void host.dispose());

  await app.whenReady();
  confineSession(electron.session.defaultSession);
  protocol.handle(SCHEME, (request) =>
    isAppUrl(request.url) ? host.handle(request) : new Response(null, { status: 404 }),
  );
  const answer = (channel: string, reply: (message: unknown) => unknown): void =>
    ipcMain.handle(channel, (event, message) => {
      if (!isFromApp(event, window?.webContents)) throw new Error("Only Zeroset's own page may ask that.");
      return reply(message);
    });
  answer(CHANNELS.dropped, (paths) => host.admit(v.parse(v.array(v.string()), paths)));
  answer(CHANNELS.copy, (text) => electron.clipboard.writeText(v.parse(v.string(), text)));
  app.on("activate", showWindow);
  applySettings();
  showWindow();
}
