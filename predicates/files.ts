import type { Predicate } from "./predicate.ts";

export const files: readonly Predicate[] = [];
