import { composePoses, invertPose } from "../cloud/pose.ts";
import { Floats, Vectors } from "../compute/span.ts";
import { HEAVY, type Workspace } from "../compute/workspace.ts";
import { type Member, toleranceOf } from "./links.ts";
import { writeColumns } from "./motion.ts";

const SAMPLE = 2000;

/** For each member, the share of its surface that lies on any other, and its RMS distance from them there. */
export function measureOverlaps(
  outer: Workspace,
  members: readonly Member[],
): Promise<{ overlap: number; residual: number | null }[]> {
  return outer.scoped(async (work) => {
    const [motion, tally] = [work.allocate(Vectors, 4), work.allocate(Floats, 3 * SAMPLE)];
    const measures = [];
    for (const member of members) {
      tally.view.fill(0);
      for (const other of members.filter((one) => one !== member)) {
        writeColumns(composePoses(invertPose(other.pose), member.pose), motion.view, 0);
        const limit = 3 * toleranceOf(member.scan, other.scan);
        await work.each(
          "tallyOverlap",
          SAMPLE,
          4 * HEAVY,
          member.scan.record,
          other.scan.record,
          motion,
          limit,
          SAMPLE,
          tally,
        );
      }
      let [tried, covered, matches, squares] = [0, 0, 0, 0];
      for (let at = 0, values = tally.view; at < values.length; at += 3) {
        tried += values[at];
        covered += Math.sign(values[at + 1]);
        matches += values[at + 1];
        squares += values[at + 2];
      }
      measures.push({
        overlap: covered / Math.max(tried, 1),
        residual: matches > 0 ? Math.sqrt(squares / matches) : null,
      });
    }
    return measures;
  });
}
