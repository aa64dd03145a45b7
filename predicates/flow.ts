import type { Predicate } from "./predicate.ts";

export const flow: readonly Predicate[] = [];
