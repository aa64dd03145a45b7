// The hook's bundle has src/cli/hook/lazy-module.ts in place of this file, so the two must export the same.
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

/** Loads a module of the user's. */
export function importUrl(url: string): Promise<object> {
  return import(url);
}
