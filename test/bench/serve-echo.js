// The least that a stdio server can do, so that the benchmark measures what stands in front of it.
import { createInterface } from "node:readline";

const RESULTS = {
  "tools/list": () => ({ tools: [{ name: "read_text_file", inputSchema: { type: "object" } }] }),
  initialize: ({ protocolVersion }) => ({
    protocolVersion,
    capabilities: { tools: {} },
    serverInfo: { name: "echo", version: "1.0.0" },
  }),
  "tools/call": (params) => ({ content: [{ type: "text", text: params.arguments.path }], resultType: "complete" }),
};

createInterface({ input: process.stdin }).on("line", (line) => {
  const { id, method, params } = JSON.parse(line);
  if (id === undefined) return;
  const outcome = RESULTS[method] ? { result: RESULTS[method](params) } : { error: { code: -32601, message: method } };
  process.stdout.write(`${JSON.stringify({ jsonrpc: "2.0", id, ...outcome })}\n`);
});
