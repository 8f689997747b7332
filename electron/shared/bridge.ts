import type { CommandName } from "./commands.ts";
import type { Ticket } from "./protocol.ts";

export const CHANNELS = { command: "zeroset:command", dropped: "zeroset:dropped" } as const;

/** "offered" tells the page that the host holds files for it to open. */
export type ShellMessage = CommandName | "offered";

/** All that the preload script gives the page, as `window.zeroset`. */
export interface Bridge {
  onMessage(listener: (message: ShellMessage) => void): void;
  ticketsFor(dropped: File[]): Promise<Ticket[]>;
}
