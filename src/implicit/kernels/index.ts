export {
  chooseProbes,
  confirmCreases,
  countFresh,
  findCreases,
  markBent,
  noticeBalls,
  screenBalls,
  solidLength,
} from "./creases";
export { samplePlaces } from "./field";
export { placeOffSurface } from "./global";
export { chooseAroundHoles } from "./holes";
export { placeTerms, solveBalls } from "./solve";
export { loadBall, loadedNormals, loadedSites } from "./subdomain";
