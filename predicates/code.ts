import type { Predicate } from "./predicate.ts";

export const code: readonly Predicate[] = [];
