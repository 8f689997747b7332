import type { BrowserWindowConstructorOptions, Rectangle } from "electron";
import type { WindowPlace } from "../host/protocol/settings.ts";

interface Surroundings {
  remembered: WindowPlace | null;
  /** The usable area of each display. */
  displays: Rectangle[];
  dark: boolean;
  preload: string;
  icon: string;
}

/** Whether enough of the title bar is on the display to take hold of. */
function isReachable(place: Rectangle, display: Rectangle): boolean {
  const shared = Math.min(place.x + place.width, display.x + display.width) - Math.max(place.x, display.x);
  return shared >= 100 && place.y >= display.y - 10 && place.y <= display.y + display.height - 50;
}

export function windowOptions({ remembered, displays, dark, preload, icon }: Surroundings) {
  const place =
    remembered && displays.some((display) => isReachable(remembered, display))
      ? { x: remembered.x, y: remembered.y, width: remembered.width, height: remembered.height }
      : { width: Math.min(1400, displays[0].width), height: Math.min(900, displays[0].height) };
  return {
    ...place,
    minWidth: 800,
    minHeight: 540,
    title: "Zeroset",
    icon,
    // The window shows at once, in the page's colour: on Wayland, "ready-to-show" may never come.
    backgroundColor: dark ? "#14171d" : "#eceff3",
    webPreferences: {
      preload,
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      nodeIntegrationInWorker: false,
      webviewTag: false,
      // The spell checker downloads dictionaries.
      spellcheck: false,
    },
  } satisfies BrowserWindowConstructorOptions;
}
