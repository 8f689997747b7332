import type { Report } from "./report.ts";
import { counted, grouped } from "./wording.ts";

export interface SummaryRow {
  label: string;
  value: string;
  /** One of the few figures that matter most. These come first. */
  isKey?: boolean;
}

const NORMALS: Record<Report["normals"], string> = {
  file: "from the file",
  repaired: "from the file, repaired",
  estimated: "estimated",
  scanner: "estimated, and turned toward the scanner",
  none: "not needed",
};

/** A measured value to four significant digits. */
export function rounded(value: number): string {
  const short = Number(value.toPrecision(4));
  return short !== 0 && Math.abs(short) < 1e-4 ? short.toExponential() : String(short);
}

/** Such as "about 4 min left". */
export function timeLeft(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `about ${5 * Math.max(Math.round(seconds / 5), 1)} s left`;
  return minutes < 90 ? `about ${minutes} min left` : `about ${Math.floor(minutes / 60)} h ${minutes % 60} min left`;
}

const KEY_ROWS = ["triangles", "watertight", "volume", "area", "parts", "filled in", "tiles"];

export interface Verdict {
  isSound: boolean;
  text: string;
}

/** One plain sentence on whether the mesh can be trusted. */
export function verdictOf({ warnings, watertight, surface, parts }: Report): Verdict {
  const kind = watertight ? "watertight solid" : surface === "terrain" ? "terrain" : "open surface";
  const what = parts > 1 ? `${kind} in ${grouped(parts)} parts` : kind;
  if (warnings.length === 0) return { isSound: true, text: `A sound ${what}.` };
  const pointer = warnings.length === 1 ? "the warning" : `the ${warnings.length} warnings`;
  return { isSound: false, text: `A doubtful ${what}. Read ${pointer} before you rely on it.` };
}

/** The closing summary, as the command prints it and the app shows it. `invalid` points were dropped on reading. */
export function summarize(report: Report, invalid = 0): SummaryRow[] {
  const { points, distance } = report;
  const dropped = [
    invalid > 0 && `${grouped(invalid)} invalid`,
    points.duplicates > 0 && counted(points.duplicates, "duplicate"),
    points.strays > 0 && counted(points.strays, "stray"),
    points.unused > 0 && `${grouped(points.unused)} not needed`,
  ].filter(Boolean);
  const stages = Object.entries(report.seconds);
  const total = stages.reduce((sum, [, seconds]) => sum + seconds, 0);
  const shape = report.shape === null ? "" : `, shape ${rounded(report.shape)}`;
  const size = report.method === "global" ? counted(report.centres, "centre") : counted(report.subdomains, "subdomain");
  const rows: [string, string | false][] = [
    ["points used", `${grouped(points.used)} of ${grouped(points.given + invalid)}`],
    ["points dropped", dropped.join(", ") || "none"],
    ["spacing", rounded(report.spacing)],
    ["noise", rounded(report.noise)],
    ["smoothing", report.smoothing > 0 ? rounded(report.smoothing) : "none"],
    ["normals", NORMALS[report.normals]],
    ["surface", report.surface + (report.gap === null ? "" : `, gaps filled up to ${rounded(report.gap)}`)],
    ["method", `${report.method}, ${report.kernel} kernel${shape}, ${size}`],
    [
      "solved in",
      report.iterations !== undefined &&
        `${counted(report.iterations, "iteration")}, residual ${report.residual?.toPrecision(2)}`,
    ],
    ["tiles", report.tiles !== undefined && grouped(report.tiles)],
    ["cell", rounded(report.cell)],
    ["triangles", grouped(report.triangles)],
    ["vertices", grouped(report.vertices)],
    [
      "watertight",
      (report.watertight ? "yes" : "no") +
        (report.tunnels > 0 ? ` (${counted(report.tunnels, "tiny tunnel")} removed)` : ""),
    ],
    ["parts", grouped(report.parts) + (report.specks > 0 ? ` (${counted(report.specks, "speck")} removed)` : "")],
    ["area", rounded(report.area)],
    ["volume", report.volume !== null && rounded(report.volume)],
    ["filled in", `${(100 * report.filled).toFixed(1)}% of the area`],
    [
      "point distance",
      `mean ${rounded(distance.mean)}, 99% within ${rounded(distance.p99)}, most ${rounded(distance.max)}`,
    ],
    [
      "time",
      `${total.toFixed(2)} s (${stages.map(([stage, seconds]) => `${stage} ${seconds.toFixed(2)}`).join(", ")})`,
    ],
  ];
  const shown = rows.flatMap(([label, value]) =>
    value === false ? [] : [{ label, value, isKey: KEY_ROWS.includes(label) }],
  );
  return [
    ...KEY_ROWS.flatMap((key) => shown.filter(({ label }) => label === key)),
    ...shown.filter(({ isKey }) => !isKey),
  ];
}
