import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { COMMANDS, type CommandName } from "../../host/protocol/commands.ts";
import { ROLES } from "../../src/formats/common/layout.ts";
import { askHost } from "../engine/api.ts";
import { keysOf } from "../state/commands.ts";
import { type Dialog, dialog } from "../state/display.ts";
import { open } from "../state/opening.ts";
import { Facts } from "./controls.tsx";
import { ExportDialog } from "./export-dialog.tsx";
import { dismiss, Modal } from "./modal.tsx";

const GESTURES = [
  { label: "Orbit", value: "Drag, or arrow keys" },
  { label: "Pan", value: "Right drag, or Shift+arrows" },
  { label: "Zoom", value: "Wheel, or + and -" },
  { label: "Orbit About a Point", value: "Double click" },
  { label: "Add to Selection", value: "Shift+drag" },
  { label: "Take from Selection", value: "Alt+drag" },
];

function Help() {
  const shortcuts = (Object.keys(COMMANDS) as CommandName[]).flatMap((name) => {
    const keys = keysOf(name);
    return keys ? [{ label: COMMANDS[name].label.replace("…", ""), value: keys }] : [];
  });
  return (
    <Modal title="Keyboard and mouse" onClose={dismiss}>
      <div class="shortcuts">
        <Facts rows={[...shortcuts, ...GESTURES]} />
      </div>
      <footer>
        <button type="button" class="button" onClick={dismiss}>
          Close
        </button>
      </footer>
    </Modal>
  );
}

const ROLE_LABELS: Record<string, string> = {
  _: "Skip",
  nx: "Normal x",
  ny: "Normal y",
  nz: "Normal z",
  r: "Red",
  g: "Green",
  b: "Blue",
  class: "Class",
};

function Columns({ tickets, folder, columns }: Extract<Dialog, { kind: "columns" }>) {
  const roles = useSignal(columns.split(","));
  const lines = useSignal<string[]>([]);
  useEffect(() => {
    void Promise.all(tickets.map(({ id }) => askHost<string[]>("GET", `lines/${id}`).catch(() => []))).then((heads) => {
      lines.value = heads.find((head) => head.length > 0) ?? [];
    });
  }, [tickets]);
  /** A role that another column has changes places with this column's, so that none is ever there twice. */
  function assign(column: number, role: string): void {
    const previous = roles.value[column];
    roles.value = roles.value.map((each, at) =>
      at === column ? role : each === role && role !== "_" ? previous : each,
    );
  }
  function addColumn(): void {
    roles.value = [...roles.value, "_"];
  }
  function apply(): void {
    dismiss();
    void open(tickets, { folder, columns: roles.value.join(",") });
  }
  return (
    <Modal title="What does each column hold?" onClose={dismiss}>
      <pre>{lines.value.join("\n")}</pre>
      <div class="columns">
        {roles.value.map((role, column) => (
          <label key={column}>
            <span class="muted">Column {column + 1}</span>
            <select value={role} onChange={(event) => assign(column, event.currentTarget.value)}>
              {[...ROLES, "_"].map((each) => (
                <option key={each} value={each}>
                  {ROLE_LABELS[each] ?? each}
                </option>
              ))}
            </select>
          </label>
        ))}
      </div>
      <footer>
        <button type="button" class="button quiet" onClick={addColumn}>
          Add a column
        </button>
        <span class="grow" />
        <button type="button" class="button" onClick={dismiss}>
          Close
        </button>
        <button type="button" class="button primary" onClick={apply}>
          Read again
        </button>
      </footer>
    </Modal>
  );
}

export function Dialogs() {
  const shown = dialog.value;
  if (!shown) return null;
  if (shown.kind === "help") return <Help />;
  if (shown.kind === "export") return <ExportDialog />;
  if (shown.kind === "columns") return <Columns {...shown} />;
  return (
    <Modal title="Save your work first?" onClose={() => shown.answer("stay")}>
      <p>Your latest edits or mesh have not been saved or exported.</p>
      <footer>
        <button type="button" class="button" onClick={() => shown.answer("stay")}>
          Keep working
        </button>
        <button type="button" class="button" onClick={() => shown.answer("discard")}>
          Discard
        </button>
        <button type="button" class="button primary" onClick={() => shown.answer("save")}>
          Save project
        </button>
      </footer>
    </Modal>
  );
}
