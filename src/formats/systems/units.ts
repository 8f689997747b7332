import type { LengthUnit } from "../../cloud/system.ts";

/** The units of length that maps use: EPSG code, name, metres, and other spellings without case or punctuation. */
const UNITS: [number, string, number, RegExp?][] = [
  [9001, "metre", 1, /^(?:m|met(?:re|er)s?)$/],
  [9002, "foot", 0.3048, /^(?:int(?:l|ernational)?)?(?:ft|foot|feet)(?:int(?:l|ernational)?)?$/],
  [9003, "US survey foot", 1200 / 3937, /^(?:(?:us|survey|ussurvey)(?:ft|foot|feet)|(?:ft|foot|feet)us(?:survey)?)$/],
  [9005, "Clarke's foot", 0.3047972654],
  [9014, "fathom", 1.8288],
  [9036, "kilometre", 1000, /^(?:km|kilomet(?:re|er)s?)$/],
  [9096, "yard", 0.9144],
  [9098, "link", 0.201168],
  [1025, "millimetre", 0.001, /^(?:mm|millimet(?:re|er)s?)$/],
  [1033, "centimetre", 0.01, /^(?:cm|centimet(?:re|er)s?)$/],
];

export function unitByCode(code?: number): LengthUnit | undefined {
  const unit = UNITS.find(([known]) => known === code);
  return unit && { name: unit[1], metres: unit[2] };
}

/** The length decides, unless it is a 1 that a writer has put after the name of some other unit. */
export function unitByDefinition(name: string, metres: number): LengthUnit | undefined {
  const plain = name.toLowerCase().replace(/[^a-z]/g, "");
  const isStated = metres > 0 && Number.isFinite(metres);
  const named = UNITS.find(([, , , spellings]) => spellings?.test(plain));
  const measured = UNITS.find(([, , length]) => Math.abs(length / metres - 1) < 5e-7);
  const known = metres === 1 || !isStated ? (named ?? measured) : measured;
  return unitByCode(known?.[0]) ?? (isStated ? { name, metres } : undefined);
}
