import type { IpcMainInvokeEvent, Session, WebContents } from "electron";

export const SCHEME = "zeroset";
export const APP_URL = `${SCHEME}://app/`;

export function isAppUrl(url: string | undefined): boolean {
  return url?.startsWith(APP_URL) ?? false;
}

/** Whether a message came from the top frame of our own window, showing our own page. */
export function isFromApp(event: IpcMainInvokeEvent, contents: WebContents | undefined): boolean {
  return event.sender === contents && event.senderFrame === contents.mainFrame && isAppUrl(event.senderFrame?.url);
}

export function confineContents(contents: WebContents): void {
  contents.on("will-navigate", (event) => event.preventDefault());
  contents.on("will-attach-webview", (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: "deny" }));
}

/** No network, and no permissions. */
export function confineSession(session: Session): void {
  session.setPermissionRequestHandler((_contents, _permission, reply) => reply(false));
  session.setPermissionCheckHandler(() => false);
  const urls = ["http://*/*", "https://*/*", "ws://*/*", "wss://*/*"];
  session.webRequest.onBeforeRequest({ urls }, (_details, reply) => reply({ cancel: true }));
}
