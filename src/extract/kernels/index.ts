export { marchPieces, placeSeeds } from "./march";
export { collectPieces, pieceBytes, refineAround, requestSeeds, sortPieces } from "./octree";
export { keepWithinHull, listAstray, measureDepths, shrinkBalls } from "./rim";
export { assignFaces, cutEdges, listBentEdges } from "./sharpen";
export { dropSpecks, weighParts } from "./specks";
export { numberCuts, snapEnds, splitAtCuts } from "./split";
export { cutTunnels } from "./tunnels";
export { claimSeams, countOwned, countSeams, numberPieces, writePieces } from "./weld";
