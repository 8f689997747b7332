// scripts/build-watlas.ts makes watlas.js from the watlas package, with its WebAssembly embedded.

export { Atlas, Initialize } from "watlas";
