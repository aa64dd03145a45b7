import type { Command } from "commander";
import { InputError, messageOf } from "../../../base/errors.ts";
import { guardHome } from "../../../config/home.ts";
import { loadConfig } from "../../../config/load.ts";
import { isLoopbackUrl } from "../../../effects/hosts.ts";
import { lateCheckpoint } from "../../../guard/late-checkpoint.ts";
import { childServer } from "../../../proxy/child.ts";
import { runStdioProxy } from "../../../proxy/stdio.ts";
import type { Connect } from "../../../proxy/upstream.ts";
import { tuneEngineForRelaying } from "../../engine.ts";
import type { Guarding } from "../../guarding.ts";
import { say } from "../../output.ts";
import { addServerOptions, type GivenServer, type ServerOptions, serverGiven } from "../../server-options.ts";

export function define(command: Command): void {
  addServerOptions(command)
    .usage("[options] -- COMMAND...\n       autospec wrap [options] --url URL")
    .addHelpText(
      "after",
      `
Examples:
  autospec wrap --name files -- npx -y @modelcontextprotocol/server-filesystem ~/projects
  autospec wrap --url https://mcp.example.com/mcp --header 'Authorization: Bearer \${TOKEN}'`,
    )
    .action(wrap);
}

async function wrap(words: readonly string[], options: ServerOptions): Promise<never> {
  const server = serverGiven(words, options);
  if (!server) throw new InputError("give the server's command after `--`, or its address with --url");
  // A bad config ends the proxy at once, so that the client shows it as failed.
  await loadConfig(guardHome());
  let starting: Promise<Guarding> | undefined;
  const checkpoint = lateCheckpoint(async () => {
    starting = loadGuard();
    const [{ guard }, { clientSession }, { MCP_MANNERS }] = await Promise.all([
      starting,
      import("../../../guard/session/client-session.ts"),
      import("../../../clients/mcp-manners.ts"),
    ]);
    return guard.connect({
      ...clientSession(),
      server: server.name,
      client: "unknown",
      workspace: options.workspace,
      projectFolder: process.env.CLAUDE_PROJECT_DIR,
      cwd: process.cwd(),
      isElsewhere: "url" in server && !isLoopbackUrl(server.url),
      shadow: options.shadow,
      manners: MCP_MANNERS,
    });
  });
  try {
    await runStdioProxy(await connectionTo(server), checkpoint);
  } finally {
    await starting?.then(({ close }) => close(), report);
  }
  // The client may still hold stdin open.
  process.exit(0);
}

async function loadGuard(): Promise<Guarding> {
  const [{ startGuarding }, { HABIT_OFFERS }] = await Promise.all([
    import("../../guarding.ts"),
    import("../../habit-offers.ts"),
  ]);
  tuneEngineForRelaying();
  return startGuarding({ background: true, followsConfig: true, observer: { failed: report }, offers: HABIT_OFFERS });
}

function report(cause: unknown): void {
  say(`autospec: ${messageOf(cause)}`);
}

async function connectionTo(server: GivenServer): Promise<Connect> {
  // The address of a team's store may hold its password, and with that an agent could approve its own calls.
  if ("command" in server) return childServer({ ...server, env: { AUTOSPEC_STORE: undefined } });
  const { remoteServer } = await import("../../../proxy/remote/remote-server.ts");
  return remoteServer({ ...server, home: guardHome() });
}
