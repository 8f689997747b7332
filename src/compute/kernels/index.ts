export { clearBytes, scratchBytes } from "./memory";
export { numberSets, startSets } from "./sets";
