import { COMMANDS, type CommandName } from "../../electron/shared/commands.ts";
import { UP_AXES } from "../../electron/shared/settings.ts";
import { VIEWS } from "../view/camera.ts";
import { activity, cancel, notice } from "./activity.ts";
import { chooseFiles } from "./choosing.ts";
import { dialog, showPoints, type Tool, tool, up, viewer } from "./display.ts";
import * as editing from "./editing.ts";
import { add, canAdd, close, open } from "./opening.ts";
import { reconstruct } from "./reconstruction.ts";
import { canExport, copyCommand, exportChosen, saveProject } from "./saving.ts";
import { prefer, preferences, session, theme } from "./session.ts";
import { draft, measured, scan, selection } from "./store.ts";

const always = () => true;
const idle = () => activity.value === null;
const opened = () => scan.value !== null;
const ready = () => opened() && idle();
const selected = () => ready() && selection.value !== null;

type Behaviour = [enabled: () => boolean, run: () => unknown];

function takeTool(name: Tool): Behaviour {
  const run = () => {
    tool.value = name;
    if (name === "box" || name === "lasso") showPoints.value = true;
    if (name !== "measure") measured.value = [];
  };
  return [opened, run];
}

function look(direction?: number[]): Behaviour {
  return [opened, () => scan.value && viewer.value?.frame(scan.value.drawn, draft.value?.edits.removed, direction)];
}

/** Backs out of one thing: the running task, else the selection or measurement, else the notice, else the tool. */
function backOut(): void {
  if (activity.value) cancel();
  else if (selection.value) selection.value = null;
  else if (measured.value.length > 0) measured.value = [];
  else if (notice.value) notice.value = null;
  else tool.value = "orbit";
}

function switchUp(): void {
  up.value = UP_AXES[(UP_AXES.indexOf(up.value) + 1) % UP_AXES.length];
  if (scan.value && !scan.value.sample)
    prefer({ upAxes: { ...preferences.value.upAxes, [scan.value.format]: up.value } });
}

function showHelp(): void {
  dialog.value = { kind: "help" };
}

const BEHAVIOURS: Record<CommandName, Behaviour> = {
  open: [idle, () => chooseFiles(open)],
  add: [() => idle() && canAdd(), () => chooseFiles(add)],
  save: [ready, () => saveProject()],
  saveAs: [ready, () => saveProject({ choosePlace: true })],
  export: [() => idle() && canExport.value, exportChosen],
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
  frame: look(),
  front: look(VIEWS.front),
  back: look(VIEWS.back),
  right: look(VIEWS.right),
  left: look(VIEWS.left),
  top: look(VIEWS.top),
  bottom: look(VIEWS.bottom),
  up: [opened, switchUp],
  theme: [always, () => prefer({ theme: theme.value === "dark" ? "light" : "dark" })],
  help: [always, showHelp],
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
