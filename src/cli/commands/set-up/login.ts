import { spawn } from "node:child_process";
import type { Command } from "commander";
import { InputError } from "../../../base/errors.ts";
import { guardHome } from "../../../config/home.ts";
import { GrantFile } from "../../../proxy/remote/grant-file.ts";
import { addressOf, serverUrl } from "../../../proxy/remote/headers.ts";
import { portNumber } from "../../arguments.ts";
import { say } from "../../output.ts";

interface Options {
  scope?: string;
  clientId?: string;
  clientSecretEnv?: string;
  port: number;
  browser: boolean;
  forget?: boolean;
}

const OPENERS: Partial<Record<NodeJS.Platform, readonly [string, ...string[]]>> = {
  darwin: ["open"],
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};

export function define(command: Command): void {
  command
    .argument("<url>", "the server's URL, as given to `wrap --url`")
    .option(
      "--scope <scopes>",
      "the scopes to ask for, beside those already granted (default: those that the server names)",
    )
    .option("--client-id <id>", "a client that you have registered, where the server does not register one itself")
    .option("--client-secret-env <name>", "the environment variable that holds that client's secret")
    .option("--port <port>", "the browser returns to http://127.0.0.1:PORT/callback; 0 picks one", portNumber, 0)
    .option("--no-browser", "only print the address to open")
    .option("--forget", "remove the stored tokens instead")
    .addHelpText("after", "\nExample:\n  autospec login https://mcp.example.com/mcp")
    .action(run);
}

async function run(text: string, options: Options): Promise<void> {
  const url = serverUrl(text);
  const home = guardHome();
  if (options.forget) {
    const file = new GrantFile(home, url);
    const wasSignedIn = file.read() !== undefined;
    await file.locked(() => file.remove());
    return say(`${wasSignedIn ? "Removed the tokens" : "There were no tokens"} for ${addressOf(url)}.`);
  }
  const client = clientOf(options);
  const { login } = await import("../../../proxy/remote/login.ts");
  const open = (page: URL): void => {
    say(`Open this address to sign in:\n  ${page.href}`);
    if (!options.browser || !process.stderr.isTTY) return;
    const [program, ...args] = OPENERS[process.platform] ?? ["xdg-open"];
    // Without a browser the printed address is enough.
    spawn(program, [...args, page.href], { stdio: "ignore", detached: true })
      .on("error", () => {})
      .unref();
  };
  await login({ url, home, port: options.port, scope: options.scope, client, open });
  say(`Signed in to ${addressOf(url)}.`);
}

function clientOf({ clientId, clientSecretEnv }: Options): { client_id: string; client_secret?: string } | undefined {
  if (clientSecretEnv === undefined) return clientId === undefined ? undefined : { client_id: clientId };
  if (clientId === undefined) throw new InputError("--client-secret-env needs --client-id");
  const secret = process.env[clientSecretEnv];
  if (!secret) throw new InputError(`--client-secret-env: the environment variable ${clientSecretEnv} is not set`);
  return { client_id: clientId, client_secret: secret };
}
