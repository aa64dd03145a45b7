// A server of the 2026-07-28 revision, on the official SDK. Its tools only answer.
import { McpServer } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { z } from "zod";

serveStdio(() => {
  const server = new McpServer({ name: "stateless", version: "1" });
  for (const name of ["echo", "skip", "user_inspection"]) {
    server.registerTool(name, { outputSchema: z.object({ ran: z.string() }) }, () => ({
      content: [{ type: "text", text: name }],
      structuredContent: { ran: name },
    }));
  }
  return server;
});
