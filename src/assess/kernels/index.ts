export { compareVertices } from "./compare";
export { boundRuns, measureDistances, sumTriangles } from "./measure";

export { measureGaps, scatterOverMesh } from "./support";
