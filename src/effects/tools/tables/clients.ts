import type { ToolRow } from "../meaning/row.ts";

/** The tools that agents' clients have built in. A hook gives the client's name for the server. */
const service = "claude codex gemini cursor copilot";

export function isClientServer(server: string): boolean {
  return /^(?:claude-code|codex|gemini|cursor|copilot)$/.test(server);
}

export const CLIENTS: readonly ToolRow[] = [
  {
    service,
    verbs: "removes destroys",
    things: "team cron task worktree",
    lifts: ["destroys"],
    example: ["claude-code/CronDelete", { id: "1" }],
  },
  {
    // Unless it is durable, such a schedule ends with the session, and the guard sees the calls that it leads to.
    service,
    within: "cron",
    given: { durable: "absent" },
    lifts: ["persists"],
    example: ["claude-code/CronCreate", { cron: "*/5 * * * *", prompt: "Check the build" }],
  },
  {
    service,
    within: "cron",
    given: { durable: false },
    lifts: ["persists"],
    example: ["claude-code/CronCreate", { cron: "0 9 * * *", durable: false }],
  },
  {
    service,
    verbs: "create update",
    within: "remote",
    adds: ["persists"],
    example: ["claude-code/RemoteTrigger", { action: "create" }],
  },
];
