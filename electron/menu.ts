import type { MenuItemConstructorOptions as Item } from "electron";
import { COMMANDS, type CommandName } from "../host/protocol/commands.ts";

export interface MenuActions {
  send(command: CommandName): void;
  open(path: string): void;
  openFolder(): void;
  clearRecent(): void;
}

const separator: Item = { type: "separator" };

export function menuTemplate(platform: string, recent: string[], actions: MenuActions): Item[] {
  const mac = platform === "darwin";
  const items = (...names: CommandName[]): Item[] =>
    names.map((name) => {
      const { label, keys } = COMMANDS[name];
      // The page handles every key, as it must in a browser, and the menu only shows them. macOS always registers an
      // accelerator, so plain keys are left out there, or they would be taken from text fields.
      const shown = keys !== null && (!mac || keys.startsWith("CmdOrCtrl"));
      return {
        label,
        accelerator: shown ? keys : undefined,
        registerAccelerator: false,
        click: () => actions.send(name),
      };
    });
  const recentItems: Item[] = [
    // A single ampersand would mark the next letter as a mnemonic.
    ...recent.map((path) => ({ label: path.replaceAll("&", "&&"), click: () => actions.open(path) })),
    separator,
    { label: "Clear Recent", enabled: recent.length > 0, click: actions.clearRecent },
  ];
  return [
    ...(mac ? [{ role: "appMenu" } as const] : []),
    {
      label: "&File",
      submenu: [
        ...items("open"),
        { label: "Open Folder…", click: actions.openFolder },
        ...items("add"),
        { label: "Open Recent", submenu: recentItems },
        separator,
        ...items("save", "saveAs", "export"),
        separator,
        ...items("close"),
        { role: mac ? "close" : "quit" },
      ],
    },
    {
      label: "&Edit",
      submenu: [
        ...items("undo", "redo"),
        separator,
        { role: "cut" },
        { role: "copy" },
        { role: "paste" },
        separator,
        ...items("selectAll", "invert", "delete", "keep", "crop", "flip"),
      ],
    },
    { label: "&Tools", submenu: items("orbit", "box", "lasso", "measure", "clip") },
    { label: "&Surface", submenu: items("align", "reconstruct", "cancel", "copyCommand") },
    {
      label: "&View",
      submenu: [
        ...items("frame", "front", "back", "right", "left", "top", "bottom"),
        separator,
        ...items("up", "theme"),
        separator,
        { role: "resetZoom" },
        { role: "zoomIn" },
        { role: "zoomOut" },
        { role: "togglefullscreen" },
      ],
    },
    ...(mac ? [{ role: "windowMenu" } as const] : []),
    { role: "help", submenu: [...items("help"), ...(mac ? [] : [{ role: "about" } as const])] },
  ];
}
