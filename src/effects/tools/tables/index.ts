import type { ToolRow } from "../meaning/row.ts";
import { ACCESS } from "./access.ts";
import { CLIENTS } from "./clients.ts";
import { DESTRUCTION } from "./destruction.ts";
import { INFRASTRUCTURE } from "./infrastructure.ts";
import { MACHINE } from "./machine.ts";
import { MONEY } from "./money.ts";
import { PUBLISHING } from "./publishing.ts";
import { SMALL_REMOVALS } from "./small-removals.ts";

/** The order of rows has no meaning. */
export const TOOL_ROWS: readonly ToolRow[] = [
  ...ACCESS,
  ...CLIENTS,
  ...DESTRUCTION,
  ...INFRASTRUCTURE,
  ...MACHINE,
  ...MONEY,
  ...PUBLISHING,
  ...SMALL_REMOVALS,
];
