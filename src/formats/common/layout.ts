import { InputError } from "../../errors.ts";
import { quoted } from "../../wording.ts";
import { findRoles } from "./roles.ts";

export { ROLES } from "./roles.ts";

export type Triple = [number, number, number];

/** Which fields of a record hold what, by index. */
export interface Layout {
  position: Triple;
  normal?: Triple;
  color?: Triple;
  class?: number;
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
