export { readCloudFiles, withFileSource } from "./read.ts";
export { checkWritable, writeFileAtomically } from "./write.ts";
