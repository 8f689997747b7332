/** Input that cannot be used: a file, a cloud or a target. The message is fit to show to a user as it stands. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** An option that is unknown, out of range or at odds with another. */
export class OptionError extends Error {
  override readonly name = "OptionError";
}
