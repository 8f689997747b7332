import * as v from "valibot";
import { OptionError } from "./errors.ts";
import { KERNEL_NAMES, type KernelName } from "./kernel-names.ts";

/** Every choice that shapes a mesh. Lengths are in the cloud's units. */
export interface Options {
  surface: "auto" | "closed" | "open" | "terrain";
  cell: "auto" | number;
  triangles: "auto" | number;
  smoothing: "auto" | number;
  gap: "auto" | number;
  offset: number;
  normals: "auto" | "keep" | "estimate";
  strays: "remove" | "keep";
  method: "rbf" | "hermite" | "mls" | "global";
  kernel: KernelName;
  shape: "auto" | number;
  tolerance: number;
  edges: "auto" | "smooth";
  deviation: "auto" | number;
  texture: number;
  isolate: boolean;
  thickness: number;
  up: "auto" | "x" | "y" | "z" | "-x" | "-y" | "-z" | "base";
  scale: number;
}

export interface OptionSpecification<Value> {
  schema: v.GenericSchema<Value>;
  default: Value;
  /** The values that are allowed, in words, for help and for errors. */
  expected: string;
  choices?: readonly string[];
  /** A change to a "mesh" option needs no new fit. */
  stage: "fit" | "mesh";
  help: string;
}

type Values<Value> = Pick<OptionSpecification<Value>, "schema" | "default" | "expected" | "choices">;

function oneOf<const Choice extends string>(choices: readonly Choice[], fallback = choices[0]): Values<Choice> {
  return { schema: v.picklist(choices), default: fallback, expected: `one of ${choices.join(", ")}`, choices };
}

function autoOr(schema: v.GenericSchema<number>, expected: string): Values<"auto" | number> {
  return { schema: v.union([v.literal("auto"), schema]), default: "auto", expected: `auto or ${expected}` };
}

const finite = v.pipe(v.number(), v.finite());
const positive = v.pipe(finite, v.gtValue(0));
const notNegative = v.pipe(finite, v.minValue(0));

/** The one schema behind the command's flags, the app's controls and the library's arguments. */
export const OPTIONS: { [Name in keyof Options]: OptionSpecification<Options[Name]> } = {
  surface: {
    ...oneOf(["auto", "closed", "open", "terrain"]),
    stage: "fit",
    help: "closed spans every hole, open ends where the points end, terrain fits a height field",
  },
  cell: {
    ...autoOr(positive, "a length above 0"),
    stage: "mesh",
    help: "size of the mesh's cells; auto follows the density of the points",
  },
  triangles: {
    ...autoOr(v.pipe(finite, v.integer(), v.minValue(4)), "a whole number from 4 up"),
    stage: "mesh",
    help: "decimate to at most this many triangles",
  },
  smoothing: {
    ...autoOr(notNegative, "a length from 0 up"),
    stage: "fit",
    help: "noise to smooth away, as a standard deviation; 0 passes through every point",
  },
  gap: {
    ...autoOr(notNegative, "a length from 0 up"),
    stage: "mesh",
    help: "width of the widest gap to fill in an open surface",
  },
  offset: {
    schema: finite,
    default: 0,
    expected: "a length",
    stage: "mesh",
    help: "move the surface outward by this much, or inward if negative",
  },
  normals: {
    ...oneOf(["auto", "keep", "estimate"]),
    stage: "fit",
    help: "auto checks and repairs the file's normals, keep trusts them, estimate ignores them",
  },
  strays: {
    ...oneOf(["remove", "keep"]),
    stage: "fit",
    help: "what to do with outliers, floating specks and tiny tunnels",
  },
  method: {
    ...oneOf(["rbf", "hermite", "mls", "global"]),
    stage: "fit",
    help: "rbf fits off-surface points, hermite fits normals as gradients, mls is moving least squares, global fits one function to all",
  },
  kernel: { ...oneOf(KERNEL_NAMES, "cubic"), stage: "fit", help: "the radial basis function" },
  shape: {
    ...autoOr(positive, "a number above 0"),
    stage: "fit",
    help: "the kernel's shape parameter, per subdomain radius; auto uses leave-one-out cross-validation",
  },
  tolerance: {
    schema: notNegative,
    default: 0,
    expected: "a length from 0 up",
    stage: "fit",
    help: "use only as many centres as bring the fit within this distance of the points; 0 uses all",
  },
  edges: {
    ...oneOf(["auto", "smooth"]),
    stage: "fit",
    help: "auto keeps sharp edges and corners, smooth rounds them",
  },
  deviation: {
    ...autoOr(positive, "a length above 0"),
    stage: "mesh",
    help: "use as few triangles as stay within this distance of the full mesh",
  },
  texture: {
    schema: v.union([v.literal(0), v.pipe(finite, v.integer(), v.minValue(64), v.maxValue(8192))]),
    default: 0,
    expected: "0 or a whole number from 64 to 8192",
    stage: "mesh",
    help: "bake colours and detail into images this many pixels wide, for GLB and OBJ; 0 bakes none",
  },
  isolate: {
    schema: v.boolean(),
    default: false,
    expected: "true or false",
    stage: "fit",
    help: "keep only what stands on the table or floor, and close it with a flat base",
  },
  thickness: {
    schema: notNegative,
    default: 0,
    expected: "a length from 0 up",
    stage: "mesh",
    help: "give an open surface a wall this thick, or hollow a solid; 0 does neither",
  },
  up: {
    ...oneOf(["auto", "x", "y", "z", "-x", "-y", "-z", "base"]),
    stage: "mesh",
    help: "the scan's up, which is turned to the format's own; base stands an isolated object at the origin",
  },
  scale: {
    schema: positive,
    default: 1,
    expected: "a number above 0",
    stage: "mesh",
    help: "multiply the finished mesh's coordinates by this",
  },
};

export const OPTION_NAMES = Object.keys(OPTIONS) as (keyof Options)[];

/** Checks the given options and fills in the defaults. */
export function resolveOptions(given: { readonly [Name in keyof Options]?: unknown } = {}): Options {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(OPTIONS, name));
  if (unknown !== undefined) throw new OptionError(`There is no option called ${unknown}.`);
  const entries = OPTION_NAMES.map((name) => {
    const { schema, expected, default: fallback } = OPTIONS[name];
    const value = given[name] ?? fallback;
    if (!v.is(schema, value)) throw new OptionError(`${name} must be ${expected}, not ${String(value)}.`);
    return [name, value];
  });
  return Object.fromEntries(entries);
}
