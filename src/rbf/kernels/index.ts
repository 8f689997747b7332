export { applyCardinals, findCardinals, findPowers, findPrecisions } from "./cardinals";
export { gatherMoments, inheritLocals } from "./expansions";
export { findNearestSites, plantSiteTree, rankSites } from "./site-tree";
export { sumAtPlaces, sumAtSites } from "./sum";
export { transferMoments } from "./transfer";
