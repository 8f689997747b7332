import { COMMANDS, type CommandName } from "../host/protocol/commands.ts";
import { keyOf } from "./key.ts";
import { run } from "./state/commands.ts";
import { dialog } from "./state/display.ts";

const ALSO: Record<string, CommandName> = { Backspace: "delete", "CmdOrCtrl+Y": "redo" };

/** While text is being typed, these belong to the text. */
const TEXT_COMMANDS: CommandName[] = ["undo", "redo", "selectAll"];

function isTyping(): boolean {
  return document.activeElement?.matches("input[type=text]") ?? false;
}

function commandFor(event: KeyboardEvent): CommandName | undefined {
  const modified = event.ctrlKey || event.metaKey;
  const key = keyOf(event);
  const keys = modified ? `CmdOrCtrl+${event.shiftKey ? "Shift+" : ""}${key}` : key;
  const name = ALSO[keys] ?? (Object.keys(COMMANDS) as CommandName[]).find((each) => COMMANDS[each].keys === keys);
  if (name === "cancel") return name;
  if (modified) return isTyping() && TEXT_COMMANDS.includes(name) ? undefined : name;
  return isTyping() || document.activeElement?.matches("select") ? undefined : name;
}

export function onKeyDown(event: KeyboardEvent): void {
  const name = event.altKey || event.defaultPrevented || dialog.value ? undefined : commandFor(event);
  if (!name) return;
  event.preventDefault();
  if (!event.repeat || name === "undo" || name === "redo") runFromOutside(name);
}

/** Runs a command from a key or a menu, neither of which takes the focus from a field that is being typed in. */
export function runFromOutside(name: CommandName): void {
  if (isTyping() && TEXT_COMMANDS.includes(name)) {
    document.execCommand(name);
    return;
  }
  // Leaving the field commits what was typed.
  if (isTyping() && name !== "cancel") (document.activeElement as HTMLElement).blur();
  run(name);
}
