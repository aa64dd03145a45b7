import { setFlagsFromString } from "node:v8";
import type { Command } from "commander";
import { InputError } from "../../base/errors.ts";
import { guardHome } from "../../config/home.ts";
import { childServer } from "../../proxy/child.ts";
import { runStdioProxy } from "../../proxy/stdio.ts";
import type { Connect } from "../../proxy/upstream.ts";
import type { Guarding } from "../guarding.ts";
import { say } from "../output.ts";
import { addServerOptions, type GivenServer, type ServerOptions, serverGiven } from "../server-options.ts";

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
  // The young heap would grow to 32 MB or more under load, which is no faster for a proxy's short-lived garbage.
  setFlagsFromString("--semi-space-growth-factor=1");
  let guarding: Guarding | undefined;
  try {
    await runStdioProxy(await connectionTo(server), async () => {
      const [{ startGuarding }, { clientSession }] = await Promise.all([
        import("../guarding.ts"),
        import("../../guard/client-session.ts"),
      ]);
      guarding = await startGuarding({ background: true, observer: { failed: (cause) => say(`autospec: ${cause}`) } });
      return guarding.guard.connect({
        ...clientSession(),
        server: server.name,
        client: "unknown",
        workspace: options.workspace,
        projectFolder: process.env.CLAUDE_PROJECT_DIR,
        cwd: process.cwd(),
        shadow: options.shadow,
      });
    });
  } finally {
    await guarding?.close();
  }
  // The client may still hold stdin open.
  process.exit(0);
}

async function connectionTo(server: GivenServer): Promise<Connect> {
  // The address of a team's store may hold its password, and with that an agent could approve its own calls.
  if ("command" in server) return childServer({ ...server, env: { AUTOSPEC_STORE: undefined } });
  const { remoteServer } = await import("../../proxy/remote/remote-server.ts");
  return remoteServer({ ...server, home: guardHome() });
}
