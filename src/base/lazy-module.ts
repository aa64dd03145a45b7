import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** Loads a package on first use, synchronously, so that start-up pays only for what a call needs. */
export function lazyModule<Module>(name: string): () => Module {
  let module: Module | undefined;
  return () => {
    module ??= require(name) as Module;
    return module;
  };
}
