import { join } from "node:path";
import { BRACED, type HookedClient, OWN_SIGN_IN } from "../client.ts";

export const CURSOR: HookedClient = {
  name: "cursor",
  title: "Cursor",
  userFiles: ({ home }) => [join(home, ".cursor/mcp.json")],
  projectFiles: [".cursor/mcp.json"],
  sections: [["mcpServers"]],
  remote: { url: ["url"], headers: "headers" },
  obstacles: { auth: OWN_SIGN_IN },
  references: BRACED,
  hooks: {
    files: ({ home, project }) => [join(home, ".cursor/hooks.json"), join(project, ".cursor/hooks.json")],
    events: ["preToolUse", "beforeMCPExecution", "postToolUse", "postToolUseFailure"],
    header: { version: 1 },
    entry: (command) => ({ command, failClosed: true }),
    // Cursor does not state its default.
    timeout: { key: "timeout", perSecond: 1, defaultSeconds: 30 },
  },
};
