export { countSets, joinMutual, markClumps, voteOnClumps } from "./clumps";
export { markNearDuplicates } from "./duplicates";
export { markUnexplained, settleFaintly } from "./faint";
export { assignSheets, settleSeeds, spaceSeeds } from "./seeds";
export { evenSkin } from "./skin";
export { joinSparse, markHaze, markHovering, markMisfits, voteOnHaze } from "./strays";
export { climbLadders, judgeRegions, poolLadders } from "./survey";
