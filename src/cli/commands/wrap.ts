import type { Command } from "commander";
import { InputError } from "../../base/errors.ts";
import { guardHome } from "../../config/home.ts";
import { childServer } from "../../proxy/child.ts";
import { runStdioProxy } from "../../proxy/stdio.ts";
import type { Connect } from "../../proxy/upstream.ts";
import { collect } from "../arguments.ts";
import type { Guarding } from "../guarding.ts";
import { say } from "../output.ts";
import { nameFromCommand } from "../server-name.ts";

interface Options {
  readonly name?: string;
  readonly url?: string;
  readonly header?: readonly string[];
  readonly workspace?: readonly string[];
  readonly shadow?: boolean;
}

export function define(command: Command): void {
  command
    .usage("[options] -- COMMAND...\n       autospec wrap [options] --url URL")
    .argument("[command...]", "the server's command line")
    .option("--name <name>", "the server's name in rules and in the log (default: from the command or URL)")
    .option("--url <url>", "guard a remote server instead")
    .option("--header <header>", "a header for --url, as 'Name: value'; ${VAR} is taken from the environment", collect)
    .option(
      "--workspace <dir>",
      "the project's folder; may be repeated (default: the client's roots, or the working directory)",
      collect,
    )
    .option("--shadow", "record everything, but hold and refuse only by pinned rules")
    .passThroughOptions()
    .addHelpText(
      "after",
      `
Examples:
  autospec wrap --name files -- npx -y @modelcontextprotocol/server-filesystem ~/projects
  autospec wrap --url https://mcp.example.com/mcp --header 'Authorization: Bearer \${TOKEN}'`,
    )
    .action(wrap);
}

async function wrap(words: readonly string[], options: Options): Promise<never> {
  const { connect, name } = await serverOf(words, options);
  let guarding: Guarding | undefined;
  try {
    await runStdioProxy(connect, async () => {
      const [{ startGuarding }, { clientSession }] = await Promise.all([
        import("../guarding.ts"),
        import("../../guard/client-session.ts"),
      ]);
      guarding = await startGuarding({ background: true, observer: { failed: (cause) => say(`autospec: ${cause}`) } });
      return guarding.guard.connect({
        ...clientSession(),
        server: options.name ?? name,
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

async function serverOf(
  [command, ...args]: readonly string[],
  { url, header = [] }: Options,
): Promise<{ connect: Connect; name: string }> {
  if (url === undefined) {
    if (command === undefined) throw new InputError("give the server's command after `--`, or its address with --url");
    if (header.length > 0) throw new InputError("--header goes with --url");
    return { connect: childServer({ command, args }), name: nameFromCommand([command, ...args]) };
  }
  if (command !== undefined) throw new InputError("give either a command or --url, not both");
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url))
    throw new InputError(`--url needs an http or https address, not \`${url}\``);
  const { remoteServer } = await import("../../proxy/remote/remote-server.ts");
  const headers = Object.fromEntries(header.map(splitHeader));
  return { connect: remoteServer({ url, headers, home: guardHome() }), name: new URL(url).hostname };
}

function splitHeader(header: string): [string, string] {
  const [, name, value] = /^([\w-]+):\s*(.*)$/.exec(header) ?? [];
  if (name === undefined || value === undefined)
    throw new InputError("--header needs the form 'Name: value', on one line");
  return [name, value];
}
