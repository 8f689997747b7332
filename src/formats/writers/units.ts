/** The units that a cloud's coordinates can be declared to have: their length in metres, and their name in 3MF. */
export const UNIT_TABLE = {
  um: { metres: 1e-6, name: "micron" },
  mm: { metres: 0.001, name: "millimeter" },
  cm: { metres: 0.01, name: "centimeter" },
  m: { metres: 1, name: "meter" },
  in: { metres: 0.0254, name: "inch" },
  ft: { metres: 0.3048, name: "foot" },
} as const;

export type Unit = keyof typeof UNIT_TABLE;

export const UNITS = Object.keys(UNIT_TABLE) as Unit[];
