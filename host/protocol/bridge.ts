import type { CommandName } from "./commands.ts";
import type { Ticket } from "./protocol.ts";

export const CHANNELS = { command: "zeroset:command", dropped: "zeroset:dropped", copy: "zeroset:copy" } as const;

/** "offered" tells the page that the host holds files for it to open. */
export type ShellMessage = CommandName | "offered";

/** All that the preload script gives the page, as `window.zeroset`. */
export interface Bridge {
  onMessage(listener: (message: ShellMessage) => void): void;
  ticketsFor(dropped: File[]): Promise<Ticket[]>;
  /** Puts text on the clipboard. A page may do that itself only just after a click in it, and not from a menu. */
  writeText(text: string): Promise<void>;
}
