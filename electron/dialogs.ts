import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, extname, join } from "node:path";
import type { App, BrowserWindow, Dialog } from "electron";
import type { Dialogs } from "../host/host.ts";

interface NativeDialogs extends Dialogs {
  /** On Windows and Linux, one dialog cannot offer both files and folders. */
  chooseFolder(): Promise<string[]>;
}

/** Where the first dialog of a run opens. */
export function firstFolder(app: App, recent: string[]): string {
  if (recent.length > 0) return dirname(recent[0]);
  try {
    return app.getPath("documents");
  } catch {
    // Windows has no such path while the folder is redirected to a place that is missing.
    return homedir();
  }
}

/** The system's file dialogs. They start in the folder last used, or else in `first`. */
export function nativeDialogs(dialog: Dialog, window: () => BrowserWindow, first: () => string): NativeDialogs {
  let folder: string | undefined;
  return {
    async chooseSources(extensions) {
      // Filters are case-sensitive on Linux.
      const spellings = extensions.flatMap((extension) => [extension.slice(1), extension.slice(1).toUpperCase()]);
      const { filePaths } = await dialog.showOpenDialog(window(), {
        defaultPath: folder ?? first(),
        properties: ["openFile", "multiSelections"],
        filters: [
          { name: "Scans and projects", extensions: spellings },
          { name: "All files", extensions: ["*"] },
        ],
      });
      if (filePaths.length > 0) folder = dirname(filePaths[0]);
      return filePaths;
    },

    async chooseFolder() {
      const defaultPath = folder ?? first();
      const { filePaths } = await dialog.showOpenDialog(window(), { defaultPath, properties: ["openDirectory"] });
      if (filePaths.length > 0) folder = dirname(filePaths[0]);
      return filePaths;
    },

    async chooseTarget(name) {
      const extension = extname(name);
      let defaultPath = join(folder ?? first(), name);
      for (;;) {
        const { canceled, filePath } = await dialog.showSaveDialog(window(), {
          defaultPath,
          properties: ["createDirectory", "showOverwriteConfirmation"],
          filters: [{ name: `${extension.slice(1).toUpperCase()} file`, extensions: [extension.slice(1)] }],
        });
        if (canceled || !filePath) return null;
        folder = dirname(filePath);
        if (extname(filePath).toLowerCase() === extension) return filePath;
        defaultPath = filePath + extension;
        // The dialog has not asked about replacing a file of the completed name, so it is shown again for one.
        if (!existsSync(defaultPath)) return defaultPath;
      }
    },
  };
}

export function confirmDiscard(dialog: Dialog, window: BrowserWindow): boolean {
  const choice = dialog.showMessageBoxSync(window, {
    type: "warning",
    message: "Close without saving?",
    detail: "Your latest edits or mesh have not been saved or exported.",
    buttons: ["Keep Working", "Close Without Saving"],
    defaultId: 0,
    cancelId: 0,
  });
  return choice === 1;
}
