import { boundsOf } from "../cloud/bounds.ts";
import type { Chain } from "./curve-chains.ts";

const SIZE = 800;
const MARGIN = 20;

/**
 * Draws curves with y up, as one path. Viewers draw in single precision, so the drawing has coordinates of its
 * own, and its description says how to get the data's back.
 */
export function curvesAsSvg(curves: Chain[]): string {
  const { min, max } = boundsOf(
    Float64Array.from(curves.flatMap(({ points }) => points.flatMap((point) => [...point, 0]))),
  );
  const unit = Math.max(max[0] - min[0], max[1] - min[1]) / (SIZE - 2 * MARGIN);
  const [width, height] = [0, 1].map((axis) => Math.round((max[axis] - min[axis]) / unit + 2 * MARGIN));
  const [left, top] = [min[0] - MARGIN * unit, max[1] + MARGIN * unit];
  const outlines = curves.map(({ points, closed }) => {
    const steps = points.map(([x, y]) => `${((x - left) / unit).toFixed(3)},${((top - y) / unit).toFixed(3)}`);
    return `M${steps.join(" ")}${closed ? "Z" : ""}`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<desc>The point (u, v) of this drawing is at x = ${left} + ${unit} u, y = ${top} - ${unit} v.</desc>`,
    `<path fill="none" stroke="#1565c0" stroke-width="1.5" stroke-linejoin="round" d="${outlines.join("\n")}"/>`,
    "</svg>\n",
  ].join("\n");
}
