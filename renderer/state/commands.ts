import { COMMANDS, type CommandName } from "../../host/protocol/commands.ts";
import { VIEWS } from "../view/camera.ts";
import { activity, cancel, notice } from "./activity.ts";
import { chooseFiles } from "./choosing.ts";
import { cropToBox, toggleClipBox } from "./clipping.ts";
import { copyCommand } from "./copying.ts";
import { clipBox, dialog, showPoints, type Tool, tool } from "./display.ts";
import * as editing from "./editing.ts";
import { frameAll } from "./framing.ts";
import { add, canAdd, close, open } from "./opening.ts";
import { switchUp } from "./orientation.ts";
import { reconstruct } from "./reconstruction.ts";
import { saveProject } from "./saving.ts";
import { alignScans } from "./scans.ts";
import { prefer, session, theme } from "./session.ts";
import { measured, parts, placing, scan, selection } from "./store.ts";

const always = () => true;
const idle = () => activity.value === null;
const opened = () => scan.value !== null;
const ready = () => opened() && idle();
const selected = () => ready() && selection.value !== null;

type Behaviour = [enabled: () => boolean, run: () => unknown];

function takeTool(name: Tool): Behaviour {
  const run = () => {
    tool.value = name;
    placing.value = null;
    if (name === "box" || name === "lasso") showPoints.value = true;
    if (name !== "measure") measured.value = [];
  };
  return [opened, run];
}

function look(direction?: number[]): Behaviour {
  return [opened, () => frameAll(direction)];
}

/** Backs out of one thing: the running task, placing, the selection, a measurement, the notice, the tool or the box. */
function backOut(): void {
  if (activity.value) cancel();
  else if (placing.value) placing.value = null;
  else if (selection.value) selection.value = null;
  else if (measured.value.length > 0) measured.value = [];
  else if (notice.value) notice.value = null;
  else if (tool.value !== "orbit") tool.value = "orbit";
  else clipBox.value = null;
}

function showDialog(kind: "help" | "export"): void {
  dialog.value = { kind };
}

const BEHAVIOURS: Record<CommandName, Behaviour> = {
  open: [idle, () => chooseFiles(open)],
  add: [() => idle() && canAdd(), () => chooseFiles(add)],
  save: [ready, () => saveProject()],
  saveAs: [ready, () => saveProject({ choosePlace: true })],
  export: [ready, () => showDialog("export")],
  close: [ready, close],
  reconstruct: [ready, () => reconstruct()],
  cancel: [always, backOut],
  copyCommand: [opened, copyCommand],
  undo: [() => idle() && editing.done.value.length > 0, editing.undo],
  redo: [() => idle() && editing.undone.value.length > 0, editing.redo],
  selectAll: [ready, editing.selectAll],
  invert: [ready, editing.invertSelection],
  delete: [selected, editing.deleteSelected],
  keep: [selected, editing.keepSelected],
  flip: [ready, editing.flipNormals],
  orbit: takeTool("orbit"),
  box: takeTool("box"),
  lasso: takeTool("lasso"),
  measure: takeTool("measure"),
  clip: [opened, toggleClipBox],
  crop: [() => ready() && clipBox.value !== null, cropToBox],
  align: [() => ready() && parts.value.length > 1, alignScans],
  frame: look(),
  front: look(VIEWS.front),
  back: look(VIEWS.back),
  right: look(VIEWS.right),
  left: look(VIEWS.left),
  top: look(VIEWS.top),
  bottom: look(VIEWS.bottom),
  up: [opened, switchUp],
  theme: [always, () => prefer({ theme: theme.value === "dark" ? "light" : "dark" })],
  help: [always, () => showDialog("help")],
};

export function isEnabled(name: CommandName): boolean {
  return BEHAVIOURS[name][0]();
}

export function run(name: CommandName): void {
  if (dialog.value === null && isEnabled(name)) BEHAVIOURS[name][1]();
}

export function keysOf(name: CommandName): string | undefined {
  return COMMANDS[name].keys?.replace("CmdOrCtrl", session.value.platform === "darwin" ? "⌘" : "Ctrl");
}
