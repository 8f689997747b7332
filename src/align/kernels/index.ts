export { judgeLinks, sumLinks, tallyOverlap } from "./links";
export { spreadProbes } from "./probes";
export { joinSides, markLonely, measureScanPoints } from "./scan-surface";
export { drawSight } from "./sight";
export { tabulatePairs, votePoses } from "./voting";
