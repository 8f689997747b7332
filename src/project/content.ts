// What a project's header says. docs/project-format.md describes each key.
import * as v from "valibot";
import { UNITS } from "../formats/writers/units.ts";

const index = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const vector = v.tuple([v.number(), v.number(), v.number()]);
const unit = v.object({ name: v.string(), metres: v.pipe(v.number(), v.gtValue(0)) });

const placement = v.object({
  placed: v.boolean(),
  pose: v.pipe(v.array(v.number()), v.length(16)),
  overlap: v.number(),
  residual: v.nullable(v.number()),
  viewpoint: v.nullable(vector),
  reason: v.optional(v.picklist(["unmatched", "ambiguous"])),
});

export const contentSchema = v.object({
  name: v.string(),
  options: v.record(v.string(), v.unknown()),
  unit: v.optional(v.picklist(UNITS)),
  scans: v.optional(v.array(v.object({ start: index, count: index, position: vector }))),
  system: v.optional(
    v.object({
      name: v.optional(v.string()),
      epsg: v.optional(v.number()),
      wkt: v.optional(v.string()),
      isGeographic: v.optional(v.boolean()),
      unit: v.optional(unit),
      heightUnit: v.optional(unit),
      heightScale: v.optional(v.pipe(v.number(), v.gtValue(0))),
    }),
  ),
  parts: v.optional(
    v.array(v.object({ name: v.string(), start: index, count: index, placement: v.optional(placement) })),
  ),
  surface: v.nullable(
    v.object({
      kind: v.picklist(["implicit", "terrain"]),
      report: v.looseObject({
        points: v.record(v.string(), v.number()),
        warnings: v.array(v.string()),
        seconds: v.record(v.string(), v.number()),
      }),
      numbers: v.array(v.string()),
    }),
  ),
});
