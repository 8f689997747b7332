export { coverPoints } from "./cover";
export { carryNeighborhoods, findNeighborhoods } from "./neighborhoods";
export { invertOrder, listMarked, permuteVectors, permuteWords } from "./permute";
export { findNearest } from "./search";
export { fitBoxes, numberPoints, splitNodes } from "./tree";
