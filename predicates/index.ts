import { calls } from "./calls.ts";
import { code } from "./code.ts";
import { files } from "./files.ts";
import { flow } from "./flow.ts";
import { network } from "./network.ts";
import type { Predicate } from "./predicate.ts";
import { robots } from "./robots.ts";
import { sql } from "./sql.ts";
import { system } from "./system.ts";
import { weaknesses } from "./weaknesses.ts";

/** Themes that few users need. `judgeFor` leaves out those that the rules do not use. */
export const SPECIALITIES = { robots, weaknesses };

/** The shipped predicates, by theme. */
export const THEMES: Readonly<Record<string, readonly Predicate[]>> = {
  files,
  system,
  network,
  code,
  sql,
  calls,
  flow,
  ...SPECIALITIES,
};
