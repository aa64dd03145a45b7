// A server of the 2026-07-28 era alone, which lists its tools on two pages.
import { createInterface } from "node:readline";

for await (const line of createInterface({ input: process.stdin })) {
  const { id, method, params } = JSON.parse(line);
  const page = params?.cursor ? { tools: [{ name: "second" }] } : { tools: [{ name: "first" }], nextCursor: "2" };
  const answer = params?._meta?.["io.modelcontextprotocol/protocolVersion"]
    ? { result: method === "tools/list" ? page : { supportedVersions: ["2026-07-28"] } }
    : { error: { code: -32602, message: "No protocol version" } };
  console.log(JSON.stringify({ jsonrpc: "2.0", id, ...answer }));
}
