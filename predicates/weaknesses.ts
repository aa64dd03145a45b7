import type { Predicate } from "./predicate.ts";

export const weaknesses: readonly Predicate[] = [];
