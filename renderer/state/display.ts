import { signal } from "@preact/signals";
import type { Ticket } from "../../host/protocol/protocol.ts";
import type { UpAxis } from "../../host/protocol/settings.ts";
import type { Report } from "../../src/report.ts";
import type { ClipBox } from "../view/clip-box.ts";
import type { Axis } from "../view/section-plane.ts";
import type { Viewer } from "../view/viewer.ts";

export type Tool = "orbit" | "box" | "lasso" | "measure";
export type MeshStyle = "shaded" | "colors" | "wireframe" | "deviation" | "support" | "power";

export const NO_LAYERS = { normals: false, offSurface: false, subdomains: false, strays: false, section: false };

/** Null if this browser has no WebGL 2. */
export const viewer = signal<Viewer | null>(null);
export const tool = signal<Tool>("orbit");
export const up = signal<UpAxis>("z");
/** Whether the view stands on the table, where there is one, whatever `up` is. */
export const onTable = signal(true);
export const showPoints = signal(true);
export const pointColors = signal(true);
export const colorByScan = signal(false);
export const showMesh = signal(true);
export const meshStyle = signal<MeshStyle>("shaded");
export const layers = signal(NO_LAYERS);
export const sectionAxis = signal<Axis>(1);
export const sectionShare = signal(0);
/** The plane that cuts the view, over the drawn positions. Whatever lies on its positive side is hidden. */
export const cut = signal([0, 0, 0, -1]);
export const clipBox = signal<ClipBox | null>(null);
/** Null until the user chooses; near walls are then hidden if the mesh is a room. */
export const nearWallsChoice = signal<boolean | null>(null);
/** The doubt of the report that is marked on the mesh. */
export const shownDoubt = signal<Report["doubts"][number] | null>(null);

export type Dialog =
  | { kind: "export" }
  | { kind: "help" }
  | { kind: "columns"; tickets: Ticket[]; folder?: string; columns: string }
  | { kind: "unsaved"; answer: (choice: "save" | "discard" | "stay") => void };

export const dialog = signal<Dialog | null>(null);
