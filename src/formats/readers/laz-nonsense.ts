// Any bytes decode to points, for as long as the header's count says. These checks stop such a file early.
import { InputError } from "../../errors.ts";
import { grouped } from "../../wording.ts";
import { LIMITS } from "../common/limits.ts";
import type { RecordSink } from "./las.ts";
import type { LasHeader } from "./las-header.ts";
import { wrongCount } from "./laz-chunks.ts";

export function refusingNonsense(header: LasHeader, sink: RecordSink): RecordSink {
  const isDense = header.points > Math.max(LIMITS.lazUncheckedPoints, header.dataEnd - header.dataStart);
  return refusingRepeats(isDense ? refusingStrays(header, sink) : sink);
}

/** Only a regular grid packs so tightly, and noise that is taken for one soon wanders off. */
function refusingStrays(header: LasHeader, sink: RecordSink): RecordSink {
  const { bounds, scale, offset } = header;
  return (view, stride) => {
    const isAstray = [0, 1, 2].some((axis) => {
      const value = view.getInt32(view.byteLength - stride + 4 * axis, true) * scale[axis] + offset[axis];
      const slack = bounds.max[axis] - bounds.min[axis] + 2 * Math.abs(scale[axis]);
      return !(value >= bounds.min[axis] - slack && value <= bounds.max[axis] + slack);
    });
    if (isAstray) throw wrongCount(header);
    sink(view, stride);
  };
}

/** Blank data decodes to one point over and over. */
function refusingRepeats(sink: RecordSink): RecordSink {
  let repeats = 0;
  return (view, stride) => {
    const isAsBefore = (at: number): boolean =>
      [0, 4, 8].every((axis) => view.getInt32(at + axis) === view.getInt32(at + axis - stride));
    let at = view.byteLength - stride;
    while (at > 0 && isAsBefore(at)) at -= stride;
    repeats = at > 0 ? 0 : repeats + view.byteLength / stride;
    if (repeats > LIMITS.lazRepeats) {
      throw new InputError(
        `its compressed data is damaged: it repeats a point over ${grouped(LIMITS.lazRepeats)} times.`,
      );
    }
    sink(view, stride);
  };
}
