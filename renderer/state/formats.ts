// The plain export: what is shown, in a format of the user's choice.
import { computed } from "@preact/signals";
import type { CloudOutputFormat, MeshFormat } from "../../src/formats/write.ts";
import { prefer, preferences } from "./session.ts";
import { result, stem } from "./store.ts";

export type ExportChoice = { label: string } & (
  | { kind: "mesh"; format: MeshFormat; ascii?: boolean }
  | { kind: "points"; format: CloudOutputFormat }
  | { kind: "grid"; format: "asc" }
);

export const EXPORTS: Record<string, ExportChoice> = {
  ply: { kind: "mesh", format: "ply", label: "PLY" },
  "ply-text": { kind: "mesh", format: "ply", ascii: true, label: "PLY, as text" },
  obj: { kind: "mesh", format: "obj", label: "OBJ" },
  stl: { kind: "mesh", format: "stl", label: "STL" },
  "stl-text": { kind: "mesh", format: "stl", ascii: true, label: "STL, as text" },
  off: { kind: "mesh", format: "off", label: "OFF" },
  glb: { kind: "mesh", format: "glb", label: "GLB" },
  "3mf": { kind: "mesh", format: "3mf", label: "3MF" },
  grid: { kind: "grid", format: "asc", label: "ESRI ASCII grid" },
  "points-ply": { kind: "points", format: "ply", label: "Points as PLY" },
  "points-xyz": { kind: "points", format: "xyz", label: "Points as XYZ" },
};

export const isTerrain = computed(() => result.value?.report.surface === "terrain");

export const exportKey = computed(() => {
  const key = preferences.value.exportFormat;
  return Object.hasOwn(EXPORTS, key) && (key !== "grid" || isTerrain.value) ? key : "ply";
});

export function chooseFormat(key: string): void {
  prefer({ exportFormat: key });
}

export function exportName(suffix: string, format: string): string {
  return `${stem.value}-${suffix}.${format}`;
}
