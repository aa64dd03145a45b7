import { setFlagsFromString } from "node:v8";

/** Sets V8 up for a process that runs the same short path for every call. */
export function tuneEngineForRelaying(): void {
  // The young heap would grow to 32 MB or more under load. Kept small, it is collected faster by one thread.
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--no-parallel-scavenge");
  // The path is made of small functions, which by default are optimised only after many thousands of calls.
  // V8 complains on stderr of a flag that it does not know, and versions after Node 20's lack this one.
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--interrupt-budget=4000");
}
