import { join } from "node:path";
import { BRACED, type Client } from "./client.ts";

export const WINDSURF: Client = {
  name: "windsurf",
  title: "Windsurf",
  userFiles: ({ home }) => [join(home, ".codeium/windsurf/mcp_config.json")],
  sections: [["mcpServers"]],
  remote: { url: ["serverUrl", "url"], headers: "headers" },
  references: BRACED,
};
