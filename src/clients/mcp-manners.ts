import type { ClientManners } from "../guard/decision.ts";
import { threadSession } from "../guard/session/client-session.ts";
import type { Dialect } from "./hook/dialect.ts";
import { DIALECTS } from "./hook/dialects.ts";

/** What the hooks know of their clients, for a `wrap` that one of those clients has started. */
export const MCP_MANNERS: ClientManners = {
  isHeadless: (client) => dialectOf(client)?.audience({ input: {} }) === "nobody",
  threadSession: (client, thread) => (dialectOf(client)?.sessionPerThread ? threadSession(thread) : undefined),
};

/** Over MCP they call themselves `claude-code`, `codex-mcp-client`, `copilot-cli` and so on. */
function dialectOf(mcpName: string): Dialect | undefined {
  return DIALECTS.find(({ client }) => mcpName.startsWith(client.name));
}
