export { scratchBytes } from "./memory";
