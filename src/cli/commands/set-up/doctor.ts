import type { Command } from "commander";
import { visible } from "../../../base/visible.ts";
import { CLIENTS, hasHooks } from "../../../clients/clients.ts";
import type { Finding } from "../../../clients/doctor/finding.ts";
import { checkHooks } from "../../../clients/doctor/hook.ts";
import { checkServers } from "../../../clients/doctor/servers.ts";
import { clientNamed, systemFolders } from "../../../clients/locate.ts";
import { isInUse } from "../../../clients/setup/hook-settings.ts";
import { guardHome } from "../../../config/home.ts";
import { collect, wholeNumber } from "../../arguments.ts";
import { checkGuard } from "../../check-guard.ts";
import { count, print, printJson } from "../../output.ts";

interface Options {
  client?: string[];
  timeout: number;
  json?: boolean;
}

const INDENT = " ".repeat("warning  ".length);
const SHOWN_TOOLS = 8;

export function define(command: Command): void {
  command
    .option("--client <name>", "only this client; may be repeated", collect)
    .option("--timeout <seconds>", "how long a server may take to list its tools", wholeNumber("--timeout"), 30)
    .option("--json", "print the findings as JSON")
    .addHelpText(
      "after",
      `
It runs each hook's line, and starts the wrapped servers, also those of the project in the working directory, but calls no tool.
It exits with 1 if it finds an error. An unguarded server is a warning.

Example:
  autospec doctor --client claude-desktop`,
    )
    .action(doctor);
}

async function doctor(options: Options): Promise<void> {
  const findings: Finding[] = [];
  for await (const finding of examine(options)) {
    findings.push(finding);
    if (!options.json) print(describe(finding));
  }
  const total = (status: Finding["status"]): number => findings.filter((finding) => finding.status === status).length;
  if (options.json) printJson({ ok: total("error") === 0, findings });
  else print(`\n${count(total("error"), "error")}, ${count(total("warning"), "warning")}`);
  if (total("error") > 0) process.exitCode = 1;
}

async function* examine({ client, timeout }: Options): AsyncGenerator<Finding> {
  const clients = client?.map(clientNamed) ?? CLIENTS;
  const [home, folders, seconds] = [guardHome(), systemFolders(), Math.min(timeout, 3600)];
  const { findings, setup } = await checkGuard(home);
  yield* findings;
  for (const one of clients.filter(hasHooks)) if (isInUse(one, folders)) yield* checkHooks(one, folders, seconds);
  yield* checkServers(clients, { folders, home, seconds, servers: setup?.config.servers ?? {} });
}

function describe({ check, status, client, server, message, tools = [], file, help }: Finding): string {
  const subject = [client, server ?? check].filter(Boolean).join(" ");
  const lines = [
    ...`${visible(subject)}: ${message}`.split("\n"),
    ...(tools.length > 0
      ? [[...tools.slice(0, SHOWN_TOOLS), ...(tools.length > SHOWN_TOOLS ? ["…"] : [])].join(", ")]
      : []),
    ...(server !== undefined && status !== "ok" ? [`in ${file}`] : []),
    ...(help ? [`help: ${help}`] : []),
  ];
  return status.padEnd(INDENT.length) + lines.map(visible).join(`\n${INDENT}`);
}
