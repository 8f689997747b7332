import { OptionError } from "../errors.ts";
import { KERNEL_NAMES, type KernelName } from "../kernel-names.ts";
import { KERNELS } from "../rbf/kernels.ts";

export const SCATTERED_METHODS = ["auto", "global", "partition", "multilevel", "hermite", "mls", "shepard"] as const;

export type ScatteredMethod = (typeof SCATTERED_METHODS)[number];

export interface ScatteredOptions {
  /** auto and hermite are global for up to 400 equations, else partition. All four match any gradients given. */
  method?: ScatteredMethod;
  /** cubic by default; wendland-c2 for multilevel, mls and shepard. */
  kernel?: KernelName;
  /** The kernel's shape parameter, per unit of length. auto, the default, uses cross-validation. */
  shape?: "auto" | number;
  /** The degree of the polynomial, or -1 for none. */
  degree?: -1 | 0 | 1 | 2;
  /** The noise to smooth away, as a standard deviation of the values. 0 by default; auto uses cross-validation. */
  smoothing?: "auto" | number;
  /** Use only as many centres as bring the fit this close to the values. For global, partition and hermite. */
  tolerance?: number;
}

export type ScatteredChoices = Required<ScatteredOptions>;

const isLength = (value: unknown): boolean => typeof value === "number" && value >= 0 && value < Infinity;

const RULES: Record<keyof ScatteredOptions, [allows: (value: unknown) => boolean, expected: string]> = {
  method: [(value) => SCATTERED_METHODS.some((name) => name === value), `one of ${SCATTERED_METHODS.join(", ")}`],
  kernel: [(value) => KERNEL_NAMES.some((name) => name === value), `one of ${KERNEL_NAMES.join(", ")}`],
  shape: [(value) => value === "auto" || (isLength(value) && value !== 0), "auto or a number above 0"],
  degree: [(value) => [-1, 0, 1, 2].some((degree) => degree === value), "-1, 0, 1 or 2"],
  smoothing: [(value) => value === "auto" || isLength(value), "auto or a number from 0 up"],
  tolerance: [isLength, "a number from 0 up"],
};

/** Checks the given options, alone and against each other, and fills in the defaults. */
export function resolveScatteredOptions(given: ScatteredOptions): ScatteredChoices {
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(RULES, name)) throw new OptionError(`There is no option called ${name}.`);
    const [allows, expected] = RULES[name as keyof ScatteredOptions];
    if (value !== undefined && !allows(value)) throw new OptionError(`${name} must be ${expected}, not ${value}.`);
  }
  const { method = "auto", shape = "auto", smoothing = 0, tolerance = 0 } = given;
  const isMoving = method === "mls" || method === "shepard";
  const isLocal = isMoving || method === "multilevel";
  const kernel = given.kernel ?? (isLocal ? "wendland-c2" : "cubic");
  const degree = given.degree ?? (method === "shepard" ? 0 : KERNELS[kernel].degree > 1 ? 2 : 1);

  const suitable = KERNEL_NAMES.filter((name) =>
    isMoving ? KERNELS[name].reach < Infinity : KERNELS[name].reach === 1,
  );
  if (isLocal && !suitable.includes(kernel)) {
    const quality = isMoving ? "dies away" : "has compact support";
    throw new OptionError(`${method} needs a kernel that ${quality}, not ${kernel}: one of ${suitable.join(", ")}.`);
  }
  if (isLocal && tolerance > 0) throw new OptionError(`${method} takes no tolerance.`);
  if (method === "shepard" && degree !== 0) throw new OptionError("shepard has degree 0; mls takes other degrees.");
  if (method === "mls" && degree < 0) throw new OptionError("mls needs a degree of 0, 1 or 2.");
  if (isMoving && shape !== "auto" && smoothing !== "auto" && smoothing > 0) {
    throw new OptionError(`${method} smooths by its shape, so give either a shape or a smoothing.`);
  }
  return { method, kernel, shape, degree, smoothing, tolerance };
}

/** Throws unless a fit with these choices has a power function. */
export function checkPower({ method, kernel, degree }: ScatteredChoices): void {
  if (method === "multilevel" || method === "mls" || method === "shepard") {
    throw new OptionError(`${method} has no power function; global, partition and hermite have one.`);
  }
  const least = KERNELS[kernel].degree;
  if (degree < least) throw new OptionError(`The power function of ${kernel} needs a degree of at least ${least}.`);
}
