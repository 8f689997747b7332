// What each purpose of an export asks of the mesh. None of it changes the settings.
import { computed, signal } from "@preact/signals";
import { type MeshFormat, TEXTURE_FORMATS, type Unit } from "../../src/formats/write.ts";
import { UNIT_TABLE } from "../../src/formats/writers/units.ts";
import type { Options } from "../../src/options.ts";
import { isRoom } from "./clipping.ts";
import { standsOnTable, upAxis } from "./orientation.ts";
import { findings, opened, options, result, scan } from "./store.ts";
import { likelyUnit } from "./units.ts";

export type Purpose = "print" | "web" | "measure" | "shown";

export const WEB_SIZES = {
  Small: { triangles: 5000, texture: 1024 },
  Medium: { triangles: 20_000, texture: 2048 },
  Large: { triangles: 100_000, texture: 4096 },
};

interface ExportForm {
  /** Null until the user chooses. */
  purpose: Purpose | null;
  printFormat: "3mf" | "stl";
  removesTable: boolean;
  /** How many times its true size the print is. */
  enlargement: number;
  /** In millimetres, for a surface that is open. */
  wall: number;
  webSize: keyof typeof WEB_SIZES;
  measureFormat: "ply" | "obj" | "stl";
  /** In the cloud's coordinates. */
  deviation: number | null;
}

export const exportForm = signal<ExportForm>({
  purpose: null,
  printFormat: "3mf",
  removesTable: true,
  enlargement: 1,
  wall: 2,
  webSize: "Small",
  measureFormat: "ply",
  deviation: null,
});

export function fillIn(changes: Partial<ExportForm>): void {
  exportForm.value = { ...exportForm.value, ...changes };
}

export const purpose = computed<Purpose>(() => {
  if (exportForm.value.purpose) return exportForm.value.purpose;
  if (options.value.isolate || findings.value.table) return "print";
  return result.value?.report.watertight && !scan.value?.cloud.system ? "print" : "measure";
});

// Lengths that suited one scan mean nothing for the next.
opened.subscribe(() => fillIn({ enlargement: 1, deviation: null }));

/** Less than the scan itself can tell apart. */
export const usualDeviation = computed(() => {
  const { noise = 0, spacing = scan.value?.drawn.spacing ?? 1 } = result.value?.report ?? {};
  return Number(Math.max(noise / 2, spacing / 20).toPrecision(1));
});

export interface Plan {
  options: Options;
  format: MeshFormat;
  ascii?: boolean;
  unit?: Unit;
}

/** A textured OBJ is several files that name each other. A browser may rename downloads, so they go as one zip. */
export function extensionOf({ format, options }: Plan): string {
  return format === "obj" && options.texture > 0 ? "zip" : format;
}

/** Isolate finds no base where there is no table. */
const hasBase = ({ isolate }: Options) => isolate && result.value?.report.base !== undefined;

function viewsUp(settings: Options): Options["up"] {
  if (settings.up !== "auto") return settings.up;
  if (settings.surface === "terrain") return "z";
  return hasBase(settings) && standsOnTable.value ? "base" : upAxis.value;
}

/** The mesh that was made with `made`, in a format. It is placed by the present settings. */
export function planShown(made: Options, format: MeshFormat, ascii?: boolean): Plan {
  const { up, scale } = options.value;
  const texture = TEXTURE_FORMATS.some((each) => each === format) ? made.texture : 0;
  const placed = { ...made, texture, scale, up: format === "glb" ? viewsUp({ ...made, up }) : up };
  return { options: placed, format, ascii, unit: format === "glb" || format === "3mf" ? likelyUnit.value : undefined };
}

/** Whether the shown mesh bounds no solid, and has been given no wall that would. */
export const needsWall = computed(
  () => !!result.value && options.value.thickness === 0 && (!result.value.report.watertight || isRoom.value),
);

export function planFor(aim: Exclude<Purpose, "shown">): Plan {
  const [form, settings] = [exportForm.value, options.value];
  if (aim === "web") {
    const light = { ...settings, ...WEB_SIZES[form.webSize], deviation: "auto", up: viewsUp(settings) } as const;
    return { options: light, format: "glb", unit: likelyUnit.value };
  }
  if (aim === "measure") {
    const deviation = form.deviation ?? usualDeviation.value;
    return {
      options: { ...settings, deviation, triangles: "auto", texture: 0, up: "auto" },
      format: form.measureFormat,
    };
  }
  const millimetres = UNIT_TABLE[likelyUnit.value].metres / UNIT_TABLE.mm.metres;
  const scale = settings.scale * millimetres * form.enlargement;
  const thickness = needsWall.value ? form.wall / scale : settings.thickness;
  const up = hasBase(settings) && settings.up === "auto" ? "base" : viewsUp(settings);
  return { options: { ...settings, thickness, texture: 0, scale, up }, format: form.printFormat, unit: "mm" };
}
