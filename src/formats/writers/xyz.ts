import { type Cloud, pointCount } from "../../cloud/cloud.ts";
import { textRows } from "./text-buffer.ts";

/** A line a point: its position to the last bit, then whichever of normal, colour and class the cloud has. */
export function cloudRows(cloud: Cloud): Generator<Uint8Array> {
  const { positions, normals, colors, classes } = cloud;
  return textRows(pointCount(cloud), (out, point) => {
    out.text(`${positions[3 * point]} ${positions[3 * point + 1]} ${positions[3 * point + 2]}`);
    if (normals) {
      for (let axis = 0; axis < 3; axis++) {
        const value = normals[3 * point + axis];
        out.text(" ").fixed(Number.isFinite(value) ? value : 0, 9);
      }
    }
    if (colors) out.text(" ").triple(colors, point, 0);
    if (classes) out.text(" ").integer(classes[point]);
    out.text("\n");
  });
}

/** XYZ has no header, since many programs would stumble on one, and so no place for classes. */
export function cloudAsXyz({ classes: _, ...cloud }: Cloud): Generator<Uint8Array> {
  return cloudRows(cloud);
}
