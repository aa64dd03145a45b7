import type { Predicate } from "./predicate.ts";

export const system: readonly Predicate[] = [];
