import type { Predicate } from "./predicate.ts";

export const calls: readonly Predicate[] = [];
