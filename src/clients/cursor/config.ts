import { join } from "node:path";
import { BRACED, type Client, OWN_SIGN_IN } from "../client.ts";

export const CURSOR: Client = {
  name: "cursor",
  title: "Cursor",
  userFiles: ({ home }) => [join(home, ".cursor/mcp.json")],
  projectFile: ".cursor/mcp.json",
  sections: [["mcpServers"]],
  remote: { url: ["url"], headers: "headers" },
  obstacles: { auth: OWN_SIGN_IN },
  references: BRACED,
};
