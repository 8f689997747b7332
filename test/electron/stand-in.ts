import { EventEmitter } from "node:events";
import { vi } from "vitest";

/** As much of Electron as the shell uses. Calls that Electron allows only before or after "ready" throw otherwise. */
export function standIn(userData, { packaged = true, first = true } = {}) {
  let ready = false;
  const when = (wanted, action = () => {}) =>
    vi.fn((...inputs) => {
      if (ready !== wanted) throw new Error(`Called ${ready ? "after" : "before"} the app was ready.`);
      return action(...inputs);
    });
  const app = Object.assign(new EventEmitter(), {
    isPackaged: packaged,
    setName: vi.fn(),
    quit: vi.fn(),
    requestSingleInstanceLock: () => first,
    getPath: () => userData,
    isReady: () => ready,
    whenReady: () =>
      new Promise(setImmediate).then(() => {
        ready = true;
      }),
  });

  const windows = [];
  class BrowserWindow extends EventEmitter {
    bounds = { x: 10, y: 20, width: 1000, height: 700 };
    webContents = Object.assign(new EventEmitter(), {
      mainFrame: { url: "" },
      getURL: () => this.webContents.mainFrame.url,
      send: vi.fn(),
      reload: vi.fn(),
      setWindowOpenHandler: vi.fn(),
    });
    focus = vi.fn();
    maximize = vi.fn();
    isMinimized = () => false;
    isMaximized = () => true;
    getNormalBounds = () => this.bounds;

    constructor(readonly options) {
      super();
      when(true)();
      windows.push(this);
      app.emit("web-contents-created", {}, this.webContents);
    }

    async loadURL(url) {
      this.webContents.mainFrame.url = url;
    }
  }

  return {
    windows,
    app,
    BrowserWindow,
    clipboard: { writeText: vi.fn() },
    dialog: { showOpenDialog: vi.fn(), showSaveDialog: vi.fn(), showMessageBoxSync: vi.fn(), showErrorBox: vi.fn() },
    ipcMain: { handle: vi.fn() },
    Menu: { buildFromTemplate: (template) => template, setApplicationMenu: when(true) },
    nativeTheme: { themeSource: "system", shouldUseDarkColors: false },
    protocol: { registerSchemesAsPrivileged: when(false), handle: when(true) },
    screen: { getAllDisplays: when(true, () => [{ workArea: { x: 0, y: 0, width: 1920, height: 1080 } }]) },
    session: {
      defaultSession: {
        setPermissionRequestHandler: when(true),
        setPermissionCheckHandler: when(true),
        webRequest: { onBeforeRequest: when(true) },
      },
    },
  };
}
