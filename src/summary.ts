import { counted, grouped } from "./formats/wording.ts";
import type { Report } from "./report.ts";

export interface SummaryRow {
  label: string;
  value: string;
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
  const rows: [string, string | false][] = [
    ["points used", `${grouped(points.used)} of ${grouped(points.given + invalid)}`],
    ["points dropped", dropped.join(", ") || "none"],
    ["spacing", rounded(report.spacing)],
    ["noise", rounded(report.noise)],
    ["smoothing", report.smoothing > 0 ? rounded(report.smoothing) : "none"],
    ["normals", NORMALS[report.normals]],
    ["surface", report.surface + (report.gap === null ? "" : `, gaps filled up to ${rounded(report.gap)}`)],
    ["method", `${report.method}, ${report.kernel} kernel${shape}, ${counted(report.subdomains, "subdomain")}`],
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
    [
      "point distance",
      `mean ${rounded(distance.mean)}, 99% within ${rounded(distance.p99)}, most ${rounded(distance.max)}`,
    ],
    [
      "time",
      `${total.toFixed(2)} s (${stages.map(([stage, seconds]) => `${stage} ${seconds.toFixed(2)}`).join(", ")})`,
    ],
  ];
  return rows.flatMap(([label, value]) => (value === false ? [] : [{ label, value }]));
}
