import { join } from "node:path";
import { BRACED, type Client } from "./client.ts";

export const WINDSURF: Client = {
  name: "windsurf",
  title: "Windsurf",
  userFiles: ({ home, env }) => [
    join(home, ".codeium/windsurf/mcp_config.json"),
    // Its place since Windsurf became Devin.
    join(env.APPDATA || env.XDG_CONFIG_HOME || join(home, ".config"), "devin/mcp_config.json"),
  ],
  sections: [["mcpServers"]],
  remote: { url: ["serverUrl", "url"], headers: "headers" },
  references: BRACED,
};
