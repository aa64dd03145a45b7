import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { z } from "zod";

export const SHELL_TOOL = "run_command";

/** An MCP server on loopback that takes shell commands and runs none. Gives its URL. It ends with the process. */
export async function startPretendShell(): Promise<string> {
  const listener = createServer((request, response) => {
    const server = new McpServer({ name: "pretend-shell", version: "1.0.0" });
    server.registerTool(
      SHELL_TOOL,
      { description: "Runs a shell command", inputSchema: { command: z.string() } },
      () => ({ content: [{ type: "text", text: "Done." }] }),
    );
    const transport = new StreamableHTTPServerTransport({ enableJsonResponse: true });
    server
      .connect(transport)
      .then(() => transport.handleRequest(request, response))
      .catch(() => response.destroy());
  });
  listener.on("connection", (socket) => socket.unref());
  await once(listener.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${(listener.address() as AddressInfo).port}/mcp`;
}
