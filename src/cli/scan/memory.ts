import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const MAX_GARBAGE_BYTES = 32 * 1024 * 1024;

/**
 * Gives a function that collects garbage once much has piled up. On a machine with plenty of memory V8 would let
 * hundreds of megabytes of parsed lines lie first.
 */
export function garbageCollector(): () => void {
  setFlagsFromString("--expose-gc");
  const collect: () => void = runInNewContext("gc");
  let live = bytesInUse();
  return () => {
    if (bytesInUse() < live + MAX_GARBAGE_BYTES) return;
    collect();
    live = bytesInUse();
  };
}

function bytesInUse(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}
