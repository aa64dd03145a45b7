import type { Predicate } from "./predicate.ts";

export const robots: readonly Predicate[] = [];
