import { InputError } from "../../src/errors.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of its path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than the system allows",
  EBUSY: "another program is using it",
  ENAMETOOLONG: "its name is too long",
  ELOOP: "its links go round in a circle",
  EIO: "the disk reported an error",
};

/** Turns an error of the operating system into an InputError, such as "cannot be read: it is a folder." */
export function explained(error: unknown, prefix: string): unknown {
  if (!(error instanceof Error) || !("syscall" in error) || !("code" in error)) return error;
  return new InputError(`${prefix}: ${CAUSES[String(error.code)] ?? error.message}.`);
}
