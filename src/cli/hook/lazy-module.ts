// The build puts this file in place of src/base/lazy-module.ts in the hook's bundle.
import type * as Usual from "../../base/lazy-module.ts";
import { BUNDLED_PACKAGES } from "./bundled-packages.ts";

/** From start.ts: a script that is compiled from a cache cannot use `import()` itself. */
declare const importModule: typeof Usual.importUrl;

export const lazyModule: typeof Usual.lazyModule = <Module>(name: string) => {
  let module: Module | undefined;
  return () => {
    module ??= (BUNDLED_PACKAGES[name]?.() ?? require(name)) as Module;
    return module;
  };
};

export const importUrl: typeof Usual.importUrl = (url) => importModule(url);
