import { useSignal } from "@preact/signals";
import { FilePlus2, FolderOpen, Keyboard, Moon, Redo2, Save, Sun, Undo2, X } from "lucide-preact";
import { useEffect } from "preact/hooks";
import { takeChosenFiles, ticketsFor } from "../state/choosing.ts";
import { dialog } from "../state/display.ts";
import { droppedFiles } from "../state/dropping.ts";
import { add, canAdd, open } from "../state/opening.ts";
import { theme } from "../state/session.ts";
import { scan, unsaved } from "../state/store.ts";
import { CommandButton } from "./controls.tsx";
import { Dialogs } from "./dialogs.tsx";
import { Sidebar } from "./sidebar.tsx";
import { NoticeCard, ProgressCard } from "./status.tsx";
import { Viewport } from "./viewport.tsx";
import { Welcome } from "./welcome.tsx";

function Header() {
  const { tickets, folder } = scan.value ?? {};
  return (
    <header class="header">
      <span class="brand">
        <img src="./icon.svg" alt="" width="24" height="24" />
        Zeroset
      </span>
      <CommandButton command="open" icon={FolderOpen} class="quiet">
        Open
      </CommandButton>
      {tickets && (
        <>
          <CommandButton command="add" icon={FilePlus2} class="quiet">
            Add
          </CommandButton>
          <CommandButton command="save" icon={Save} class="quiet">
            Save
          </CommandButton>
          <span class="rule" />
          <CommandButton command="undo" icon={Undo2} />
          <CommandButton command="redo" icon={Redo2} />
        </>
      )}
      <span class="document">
        {tickets && (
          <>
            <h1 title={tickets.map(({ path, name }) => path ?? name).join("\n")}>
              {folder ?? tickets[0].name}
              {!folder && tickets.length > 1 && ` and ${tickets.length - 1} more`}
            </h1>
            {unsaved.value && <span class="muted">Unsaved</span>}
            <CommandButton command="close" icon={X} class="small" />
          </>
        )}
      </span>
      <CommandButton command="theme" icon={theme.value === "dark" ? Sun : Moon} />
      <CommandButton command="help" icon={Keyboard} />
    </header>
  );
}

async function takeDrop(transfer: DataTransfer, isAdded: boolean): Promise<void> {
  const { files, folder } = await droppedFiles(transfer);
  const tickets = await ticketsFor(files);
  await (isAdded ? add(tickets) : open(tickets, { folder }));
}

function DropTarget() {
  const over = useSignal(false);
  useEffect(() => {
    addEventListener("dragover", (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      over.value = true;
    });
    addEventListener("dragleave", (event) => {
      if (!event.relatedTarget) over.value = false;
    });
    addEventListener("drop", (event) => {
      event.preventDefault();
      over.value = false;
      if (!dialog.value && event.dataTransfer) void takeDrop(event.dataTransfer, event.shiftKey && canAdd());
    });
  }, []);
  if (!over.value) return null;
  return (
    <div class="drop">
      <strong>Drop to open</strong>
      {canAdd() && <span>Hold Shift to add to this scan</span>}
    </div>
  );
}

export function App() {
  return (
    <>
      <Header />
      <main class="workspace">
        <div class="stage">
          <Viewport />
          {!scan.value && <Welcome />}
          <div class="status">
            <NoticeCard />
            <ProgressCard />
          </div>
        </div>
        {scan.value && <Sidebar />}
      </main>
      <Dialogs />
      <DropTarget />
      <input
        id="file-chooser"
        type="file"
        multiple
        hidden
        onChange={(event) => takeChosenFiles(event.currentTarget, open)}
      />
    </>
  );
}
