import { join } from "node:path";
import type { Client } from "./client.ts";

export const CLAUDE_DESKTOP: Client = {
  name: "claude-desktop",
  title: "Claude Desktop",
  userFiles: ({ appData, env }) =>
    [appData, ...(env.LOCALAPPDATA ? [join(env.LOCALAPPDATA, "Packages/Claude_*/LocalCache/Roaming")] : [])].map(
      (folder) => join(folder, "Claude/claude_desktop_config.json"),
    ),
  sections: [["mcpServers"]],
};
