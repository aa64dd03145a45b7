import { join } from "node:path";
import { BRACED, type Client, OWN_SIGN_IN } from "../client.ts";

export const CLAUDE_CODE: Client = {
  name: "claude-code",
  title: "Claude Code",
  userFiles: ({ home, env }) => [join(env.CLAUDE_CONFIG_DIR || home, ".claude.json")],
  projectFile: ".mcp.json",
  sections: [["mcpServers"], ["projects", "*", "mcpServers"]],
  remote: { url: ["url"], headers: "headers", typed: true },
  obstacles: { oauth: OWN_SIGN_IN, headersHelper: "its headers come from a program that the client runs" },
  references: BRACED,
};
