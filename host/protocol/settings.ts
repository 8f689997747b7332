import * as v from "valibot";

/** Depth cameras have Y pointing down. */
export const UP_AXES = ["z", "y", "-y"] as const;
export type UpAxis = (typeof UP_AXES)[number];

/** What the page remembers between launches. A value that is missing or unusable falls back by itself. */
export const preferencesSchema = v.object({
  theme: v.fallback(v.picklist(["system", "light", "dark"]), "system"),
  /** The up axis last chosen for each file format. */
  upAxes: v.fallback(v.record(v.string(), v.picklist(UP_AXES)), {}),
  pointSize: v.fallback(v.pipe(v.number(), v.minValue(0.25), v.maxValue(3)), 1),
  eyeDome: v.fallback(v.boolean(), true),
  grid: v.fallback(v.boolean(), true),
  exportFormat: v.fallback(v.string(), "ply"),
});

const windowSchema = v.object({
  x: v.number(),
  y: v.number(),
  width: v.number(),
  height: v.number(),
  maximized: v.boolean(),
});

export const settingsSchema = v.object({
  version: v.literal(1),
  preferences: v.fallback(preferencesSchema, () => v.parse(preferencesSchema, {})),
  recent: v.fallback(v.array(v.string()), []),
  window: v.fallback(v.nullable(windowSchema), null),
});

export type Preferences = v.InferOutput<typeof preferencesSchema>;
export type WindowPlace = v.InferOutput<typeof windowSchema>;
export type Settings = v.InferOutput<typeof settingsSchema>;
