import type { Placement } from "../cloud/placement.ts";

export function whyLeftOut({ reason }: Pick<Placement, "reason">): string {
  return reason === "ambiguous"
    ? "It fits the others in more than one way, so it was left out. Add a scan that shows something distinctive in both, or pick three pairs of points in the app."
    : "It fits none of the placed scans, so it was left out. Add a scan that overlaps both, or pick three pairs of points in the app.";
}
