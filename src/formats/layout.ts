import { InputError } from "../errors.ts";
import { quoted } from "./wording.ts";

export type Triple = [number, number, number];

/** Which fields of a record hold what, by index. */
export interface Layout {
  position: Triple;
  normal?: Triple;
  color?: Triple;
  class?: number;
}

export const ROLES = ["x", "y", "z", "nx", "ny", "nz", "r", "g", "b", "class"] as const;
type Role = (typeof ROLES)[number];

function coordinate(axis: string, index: number, others: string): string[] {
  const affixed = `(?:p|pos|position|point|coord|coordinate|vertex|cartesian)${axis}|${axis}(?:pos|position|coord|coordinate)`;
  return [axis, `${affixed}|points${index}|${axis}(?:m|mm|cm|ft)`, ...others.split(" ")];
}

function normal(axis: string, index: number): string[] {
  return [`n${axis}`, `(?:normal|norm|normals|vn)${axis}|${axis}(?:n|normal|norm)|normals${index}`];
}

function channel(name: string, index: number): string[] {
  const initial = name[0];
  return [name, `diffuse${name}|colou?r(?:${name}|${initial})|${initial}f?|(?:rgba?|colou?rs)${index}`];
}

/** The spellings of each role, from the surest to the least sure, without case, units or punctuation. */
const SPELLINGS: Record<Role, string[]> = {
  x: coordinate("x", 0, "easting|east|rechtswert e longitude|long?|lng"),
  y: coordinate("y", 1, "northing|north|hochwert n latitude|lat"),
  z: coordinate("z", 2, "elevation|elev?|height|altitude|alt|hohe|hhe|hoehe h|rl|level|depth"),
  nx: normal("x", 0),
  ny: normal("y", 1),
  nz: normal("z", 2),
  r: channel("red", 0),
  g: channel("green", 1),
  b: channel("blue", 2),
  class: ["(?:scalar)?classification", "class"],
};

export function withoutUnits(text: string): string {
  return text.replace(/ ?(?:\([^()]*\)|\[[^[\]]*\])/g, "");
}

/** The index of the field that plays each role, or -1. */
export function findRoles(names: readonly string[]): Record<Role, number> {
  const plain = names.map((name) =>
    withoutUnits(name.slice(0, 100))
      .toLowerCase()
      .replace(/[^a-z0-9]/g, ""),
  );
  const find = (role: Role): number => {
    for (const spelling of SPELLINGS[role]) {
      const pattern = new RegExp(`^(?:${spelling})$`);
      const index = plain.findIndex((name) => pattern.test(name));
      if (index >= 0) return index;
    }
    return -1;
  };
  return Object.fromEntries(ROLES.map((role) => [role, find(role)])) as Record<Role, number>;
}

export function wholeTriple(...fields: Triple): Triple | undefined {
  return fields.includes(-1) ? undefined : fields;
}

/** The layout that field names spell out. A file that names no x, y or z is refused. */
export function layoutOf(names: readonly string[], roles = findRoles(names)): Layout {
  const position = wholeTriple(roles.x, roles.y, roles.z);
  if (!position) {
    const missing = (["x", "y", "z"] as const).filter((axis) => roles[axis] < 0).join(" or ");
    throw new InputError(`its points have no ${missing} coordinate: their fields are ${quoted(names.join(" "))}.`);
  }
  return {
    position,
    normal: wholeTriple(roles.nx, roles.ny, roles.nz),
    color: wholeTriple(roles.r, roles.g, roles.b),
    class: roles.class < 0 ? undefined : roles.class,
  };
}

/** The field of each role, in the order of ROLES; undefined for a role that the layout lacks. */
export function fieldsOf(layout: Layout): (number | undefined)[] {
  const none = [undefined, undefined, undefined];
  return [...layout.position, ...(layout.normal ?? none), ...(layout.color ?? none), layout.class];
}
