import type { Command } from "commander";
import { InputError } from "../../../base/errors.ts";
import type { ServerConfig } from "../../../config/config.ts";
import { isLoopback } from "../../../proxy/http/loopback.ts";
import { log } from "../../../serve/log.ts";
import { Monitor } from "../../../serve/monitor.ts";
import { hostnameIn } from "../../../serve/origins.ts";
import { offeredServers } from "../../../serve/servers.ts";
import { startService } from "../../../serve/service.ts";
import { collect, portNumber, wholeNumber } from "../../arguments.ts";
import { startGuarding } from "../../guarding.ts";
import { HABIT_OFFERS } from "../../habit-offers.ts";
import { addServerOptions, type ServerOptions, serverGiven } from "../../server-options.ts";

interface Options extends ServerOptions {
  readonly port: number;
  readonly host: string;
  readonly publicHost?: readonly string[];
  readonly auth: boolean;
  readonly maxSessions: number;
  readonly idleSeconds: number;
  readonly drainSeconds: number;
}

export function define(command: Command): void {
  addServerOptions(command)
    .usage("[options] [--url URL | -- COMMAND...]")
    .option("--port <port>", "the port; 0 picks a free one", portNumber, 7377)
    .option("--host <address>", "the address to listen on", "127.0.0.1")
    .option("--public-host <name>", "a name that clients reach it by, as through a TLS proxy; may be repeated", collect)
    .option("--no-auth", "let agents in without a token; only on loopback")
    .option("--max-sessions <number>", "the most MCP sessions at a time", wholeNumber("--max-sessions"), 256)
    .option("--idle-seconds <number>", "when to end an idle MCP session", wholeNumber("--idle-seconds"), 1800)
    .option("--drain-seconds <number>", "how long calls may run on after TERM", wholeNumber("--drain-seconds", 0), 20)
    .addHelpText(
      "after",
      `
Each server is at /mcp/NAME. Without a command or --url, all servers in the config are offered.
The first start makes a bearer token and puts it in the file \`token\` in the guard's home.

Examples:
  autospec serve --name files -- npx -y @modelcontextprotocol/server-filesystem ~/projects
  autospec serve --host 0.0.0.0 --public-host guard.example.com`,
    )
    .action(serve);
}

async function serve(words: readonly string[], options: Options): Promise<never> {
  const host = options.host.replace(/^\[(.*)\]$/, "$1");
  const publicHosts = (options.publicHost ?? []).map(publicHostname);
  if (!options.auth && (!isLoopback(host) || publicHosts.length > 0)) {
    throw new InputError("--no-auth is only for loopback, since anyone who reaches the port could call the tools");
  }
  const given = serverGiven(words, options);
  const monitor = new Monitor();
  const guarding = await startGuarding({ observer: monitor, offers: HABIT_OFFERS, background: true, isShared: true });
  const { home, config } = guarding.setup;
  const servers = offeredServers(given ? { [given.name]: given } : chosen(config.servers, options.name), home);
  if (servers.length === 0) {
    throw new InputError(
      "there is no server to offer\nhelp: give its command after `--`, use --url, or add it under `servers` in config.yaml",
    );
  }
  const signalled = stopSignals(options.drainSeconds);
  const service = await startService({
    ...options,
    ...guarding,
    ...guarding.setup,
    host,
    publicHosts: [...publicHosts, hostnameIn(host) ?? host],
    monitor,
    servers,
    idleMs: options.idleSeconds * 1000,
    namedSession: process.env.AUTOSPEC_SESSION || undefined,
  });
  await service.stop(await signalled);
  await guarding.close();
  log("info", "stopped", "stopped");
  process.exit(0);
}

/** The configured servers, or only the one that `--name` names. */
function chosen(servers: Readonly<Record<string, ServerConfig>>, name: string | undefined): typeof servers {
  if (name === undefined) return servers;
  const server = Object.entries(servers).find(([key]) => key === name);
  if (server) return Object.fromEntries([server]);
  throw new InputError(
    `there is no server \`${name}\` in the config\nhelp: give its command after \`--\`, or use --url`,
  );
}

function publicHostname(text: string): string {
  const name = hostnameIn(text);
  if (!name) throw new InputError(`--public-host must be a host name, not \`${text}\``);
  return name;
}

/** Resolves at the first signal, with the deadline for running calls. A second signal brings that forward to now. */
function stopSignals(drainSeconds: number): Promise<AbortSignal> {
  const deadline = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  // Losing the log's reader must not end the service.
  process.stderr.on("error", () => {});
  return new Promise((resolve) => {
    for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) {
      process.on(signal, () => {
        if (timer) deadline.abort();
        timer ??= setTimeout(() => deadline.abort(), Math.min(drainSeconds * 1000, 2 ** 31 - 1));
        resolve(deadline.signal);
      });
    }
  });
}
