/** Bounds on what a file may hold or claim. Each stands well above real use; docs/formats.md lists them. */
export const LIMITS = {
  points: 500_000_000,
  lineBytes: 16 * 2 ** 20,
  headerLines: 100_000,
  /** Columns of a text row, or values of a PCD point. */
  fields: 100_000,
  gridCells: 4_000_000_000,
  xmlBytes: 256 * 2 ** 20,
  xmlDepth: 64,
} as const;
