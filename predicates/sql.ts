import type { Predicate } from "./predicate.ts";

export const sql: readonly Predicate[] = [];
