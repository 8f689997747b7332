import { readFileSync, writeFileSync } from "node:fs";

const PACKAGE = "node_modules/watlas/dist";

/** Calls into C++, with the arguments converted. */
const INVOKER = `function (...values) {
  const destructors = [];
  const self = isClassMethodFunc ? [argTypes[1].toWireType(destructors, this)] : [];
  const wired = argTypes.slice(2).map((type, index) => type.toWireType(destructors, values[index]));
  const result = cppInvokerFunc(cppTargetFunc, ...self, ...wired);
  runDestructors(destructors);
  return returns ? argTypes[0].fromWireType(result) : undefined;
}`;

/** Calls back from C++, with the arguments read from its memory. */
const CALLER = `function (self, callee, destructors, start) {
  let address = start;
  const values = types.map((type) => type.readValueFromPointer((address += type.argPackAdvance) - type.argPackAdvance));
  const result = kind === 1 ? new callee(...values) : kind === 0 ? callee.call(self, ...values) : callee.call(...values);
  return retType.isVoid ? undefined : emval_returnValue(retType, destructors, result);
}`;

const CHANGES: [from: string | RegExp, to: string][] = [
  // The page's security policy forbids making code from text.
  ["new Function(...args,invokerFnBody)(...closureArgs)", INVOKER],
  ["new Function(...params,functionBody)(...args)", CALLER],
  // With the WebAssembly at hand, no file is looked for, and nothing of Node or a browser is needed.
  [/if\(ENVIRONMENT_IS_NODE\)\{const\{createRequire\}.*?(?=var out=)/, "var quit_=(status,error)=>{throw error};"],
  [/assert\(!ENVIRONMENT_IS_SHELL,"[^"]*"\);/, ""],
  [/function findWasmBinary\(\)\{.*?\.href\}/, "function findWasmBinary(){return EMBEDDED}"],
  ["instantiateAsync(wasmBinary,wasmBinaryFile,info)", "WebAssembly.instantiate(wasmBinaryFile,info)"],
  // A library must leave its user's global names alone.
  ['if(typeof globalThis!="undefined"&&', "if(false&&"],
];

/** Wraps watlas and its WebAssembly into one module that runs anywhere. */
export function embedWatlas(): void {
  const script = CHANGES.reduce(
    (text, [from, to]) => {
      const changed = text.replace(from, () => to);
      if (changed === text) throw new Error(`watlas no longer has the text ${from}.`);
      return changed;
    },
    readFileSync(`${PACKAGE}/watlas.js`, "utf8"),
  );
  const lines = [
    "/*! watlas, by Brandon Jones, and xatlas, by Jonathan Young, under the MIT License. Embedded by scripts/build-watlas.ts. */",
    `const EMBEDDED = Uint8Array.from(atob("${readFileSync(`${PACKAGE}/watlas.wasm`, "base64")}"), (mark) => mark.charCodeAt(0));`,
    script,
  ];
  writeFileSync("src/finish/texture/watlas.js", lines.join("\n"));
}
