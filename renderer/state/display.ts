import { signal } from "@preact/signals";
import type { Ticket } from "../../electron/shared/protocol.ts";
import type { UpAxis } from "../../electron/shared/settings.ts";
import type { Axis } from "../view/section-plane.ts";
import type { Viewer } from "../view/viewer.ts";

export type Tool = "orbit" | "box" | "lasso" | "measure";
export type MeshStyle = "shaded" | "colors" | "wireframe" | "deviation" | "support";

export const NO_LAYERS = { normals: false, offSurface: false, subdomains: false, strays: false, section: false };

/** Null if this browser has no WebGL 2. */
export const viewer = signal<Viewer | null>(null);
export const tool = signal<Tool>("orbit");
export const up = signal<UpAxis>("z");
export const showPoints = signal(true);
export const pointColors = signal(true);
export const showMesh = signal(true);
export const meshStyle = signal<MeshStyle>("shaded");
export const layers = signal(NO_LAYERS);
export const sectionAxis = signal<Axis>(1);
export const sectionShare = signal(0);
/** The plane that cuts the view, over the drawn positions. Whatever lies on its positive side is hidden. */
export const cut = signal([0, 0, 0, -1]);

export type Dialog =
  | { kind: "help" }
  | { kind: "columns"; tickets: Ticket[]; columns: string }
  | { kind: "unsaved"; answer: (choice: "save" | "discard" | "stay") => void };

export const dialog = signal<Dialog | null>(null);
