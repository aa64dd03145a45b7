// @civic/passthrough-mcp-server between two stdio streams, with no hooks. Usage: peer-relay.js FOLDER COMMAND...
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

// It logs each request to stdout, among the messages.
for (const level of ["log", "info", "debug"]) console[level] = () => {};

const [folder, command, ...args] = process.argv.slice(2);
const load = (file) => import(pathToFileURL(join(folder, "node_modules", file)).href);
const { main } = createRequire(import.meta.url)(
  join(folder, "node_modules/@civic/passthrough-mcp-server/package.json"),
);
const { PassthroughContext } = await load(`@civic/passthrough-mcp-server/${main}`);
const { StdioServerTransport } = await load("@modelcontextprotocol/sdk/dist/esm/server/stdio.js");
const { StdioClientTransport } = await load("@modelcontextprotocol/sdk/dist/esm/client/stdio.js");

await new PassthroughContext().connect(new StdioServerTransport(), new StdioClientTransport({ command, args }));
process.stdin.on("end", () => process.exit(0));
