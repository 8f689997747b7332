/** Bounds on what a file may hold or claim. Each stands well above real use; docs/formats.md lists them. */
export const LIMITS = {
  points: 500_000_000,
  /** Of a file that is read in batches. */
  streamedPoints: 20_000_000_000,
  triangles: 500_000_000,
  faceCorners: 10_000,
  lineBytes: 16 * 2 ** 20,
  headerLines: 100_000,
  /** Of the lines above the first row of a text. */
  titleBytes: 4 * 2 ** 20,
  /** Columns of a text row, or values of a PCD point. */
  fields: 100_000,
  gridCells: 4_000_000_000,
  lazChunks: 1_000_000,
  /** Of one point, in a row. */
  lazRepeats: 1_000_000,
  /** Beyond this count, a file with less than a byte for each point must keep to its header's bounds. */
  lazUncheckedPoints: 1_000_000,
  xmlBytes: 32 * 2 ** 20,
  xmlDepth: 64,
  /** Elements and attributes together. */
  xmlNodes: 1_000_000,
  wktBytes: 2 ** 16,
  /** Files and folders in a folder or a zip. */
  folderEntries: 100_000,
  /** How many times its own size a zip's scans may be, once they are larger than the allowance. */
  zipRatio: 100,
  zipAllowance: 64 * 2 ** 20,
} as const;
