import type { Predicate } from "./predicate.ts";

export const network: readonly Predicate[] = [];
