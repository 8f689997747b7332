import { contextBridge, ipcRenderer, webUtils } from "electron";
import { type Bridge, CHANNELS } from "../host/protocol/bridge.ts";

const bridge: Bridge = {
  onMessage(listener) {
    ipcRenderer.on(CHANNELS.command, (_event, message) => listener(message));
  },
  // Only a file that the user dropped has a path: one that a script made up gives an empty string.
  ticketsFor: (dropped) =>
    ipcRenderer.invoke(CHANNELS.dropped, dropped.map((file) => webUtils.getPathForFile(file)).filter(Boolean)),
  writeText: (text) => ipcRenderer.invoke(CHANNELS.copy, text),
};

contextBridge.exposeInMainWorld("zeroset", bridge);
