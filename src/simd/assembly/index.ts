// The kernels that TypeScript calls. One that starts with `start` and `end` handles that range and can run on the pool.

export { assignSheets, combineBands, measureBands, settleSeeds, spreadEnergies } from "./cloud/denoise";
export { findNeighborhoods } from "./cloud/neighborhoods";
export { joinSparse, markHaze, markHovering, markMisfits, voteOnHaze } from "./cloud/strays";
export { climbLadders, judgeRegions, ladderBytes } from "./cloud/survey";
export { samplePlaces } from "./implicit/field";
export { chooseAroundHoles, markRims } from "./implicit/holes";
export { placeTerms, solveBalls } from "./implicit/solve";
export { loadBall, measureBalls, siteNormalsAddress, sitesAddress } from "./implicit/subdomain";
export { scratchBytes } from "./memory";
export { clipMesh, countCut } from "./mesh/clip";
export { marchPieces, placeSeeds } from "./mesh/march";
export { boundRuns, joinTriangles, measureDistances, sumTriangles } from "./mesh/measure";
export { collectPieces, refineAround, requestSeeds } from "./mesh/octree";
export { compareVertices, paintVertices } from "./mesh/paint";
export { listAstray, measureDepths, shrinkBalls } from "./mesh/rim";
export { markSpecks, weighParts } from "./mesh/specks";
export { claimSeams, countOwned, countSeams, numberPieces, scaleTriples, writePieces } from "./mesh/weld";
export { adoptNormals, auditNormals, copyThickness, faceScanners, flipNormals, gatherNormals } from "./normals/given";
export { mergeClusters, poolBorders } from "./normals/merge";
export { clusterChunk, countMembers, findBorders, relabel, sumClusters, sumHints } from "./normals/orient";
export { applyReviewed, markDoubtful, reviewNormals } from "./normals/review";
export { sampleWinding, sumDipoles } from "./normals/winding";
export { numberSets, startSets } from "./sets";
export { coverPoints } from "./spatial/cover";
export { listMarked, permuteVectors, permuteWords } from "./spatial/permute";
export { findNearest } from "./spatial/search";
export { fitBoxes, numberPoints, splitNodes } from "./spatial/tree";
