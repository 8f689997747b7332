import { notice } from "./activity.ts";
import { commandLine } from "./command-line.ts";
import { done } from "./editing.ts";
import { EXPORTS, exportKey, exportName } from "./formats.ts";
import { planShown } from "./purposes.ts";
import { bridge, session } from "./session.ts";
import { job, result, savedProject, scan } from "./store.ts";

/** Whether all that led to this revision was one Align of the files as read, which the command can do too. */
function isOnlyAligned(revision: number): boolean {
  const [first] = done.value;
  const isFromFiles = first?.before.revision === 0 && scan.value?.format !== "project";
  return isFromFiles && first.label === "align" && first.after.revision === revision;
}

/** Copies the command that makes the shown mesh. Edits reach the command only by way of a saved project. */
export async function copyCommand(): Promise<void> {
  const [opened, current] = [scan.value, result.value?.job ?? job.value];
  if (!opened || !current) return;
  const project = savedProject.value?.revision === current.revision ? savedProject.value : null;
  const fromProject = project && (current.revision !== 0 || opened.format === "project") ? project : null;
  const tickets = fromProject ? [fromProject.ticket] : opened.tickets;
  const align = !fromProject && isOnlyAligned(current.revision);
  const choice = EXPORTS[exportKey.value].kind === "points" ? EXPORTS.ply : EXPORTS[exportKey.value];
  const plan = choice.kind === "mesh" ? planShown(current.options, choice.format, choice.ascii) : null;
  const command = commandLine(
    {
      inputs: !fromProject && opened.folder ? [opened.folder] : tickets.map(({ path, name }) => path ?? name),
      output: exportName(choice.kind, choice.format),
      options: plan?.options ?? current.options,
      held: fromProject?.options,
      flags: { align, columns: fromProject ? undefined : opened.givenColumns, ascii: plan?.ascii, unit: plan?.unit },
    },
    session.value.platform,
  );
  const copied = await (bridge ?? navigator.clipboard).writeText(command).then(
    () => true,
    () => false,
  );
  const title = copied ? "Copied the command" : "The clipboard is not available. Copy the command from here:";
  notice.value =
    current.revision === 0 || fromProject || align
      ? { kind: copied ? "done" : "warning", title, details: [command] }
      : {
          kind: "warning",
          title,
          details: [command, "It leaves out your edits. Save the project and copy again to include them."],
        };
}
