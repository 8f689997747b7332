export { bakeTiles, claimPixels } from "./bake";
export { collapseEdges, sampleCosts, settleCollapses, vetoCollapses } from "./collapse";
export { seatWitnesses } from "./deviation";
export * from "./paint";
export { sumQuadrics } from "./quadrics";
export { sampleMoves, thinVertices } from "./thin";
export { findTriangleMiddles, fitTriangleLeaves, fitTriangleNodes } from "./triangle-tree";
export { crossWall, sampleWall } from "./wall";
