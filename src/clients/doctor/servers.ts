import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { messageOf } from "../../base/errors.ts";
import type { Config } from "../../config/config.ts";
import type { Client, Folders } from "../client.ts";
import { hasHooks } from "../clients.ts";
import { missingFile, readWrapCommand, shellLine, type WrapCommand } from "../command-line.ts";
import { type ClientFile, checkedEntries, type Entry, entryName, findFiles } from "../locate.ts";
import { isServed } from "../served.ts";
import { hasAnyHook } from "../setup/jobs.ts";
import { readSettings } from "../setup/settings-file.ts";
import { obstacleTo } from "../setup/wrapping.ts";
import { errorFinding, type Finding } from "./finding.ts";
import { listTools } from "./list-tools.ts";
import { REINSTALL, type Start, startOf, storeFailureOf } from "./start.ts";

export interface Examination {
  readonly folders: Folders;
  /** The guard's home, as this process has it. */
  readonly home: string;
  readonly servers: Config["servers"];
  /** How long a server may take to list its tools. */
  readonly seconds: number;
}

type Result = Pick<Finding, "status" | "message" | "help" | "tools" | "guarded">;

const AT_ONCE = 4;

/** One finding for each server, and for each file that cannot be read, in the files' order. */
export async function* checkServers(clients: readonly Client[], examination: Examination): AsyncGenerator<Finding> {
  const checks = findFiles(clients, examination.folders).flatMap((found) => checksOf(found, examination));
  if (checks.length === 0) {
    const finding = { check: "client", message: "no MCP server is configured" } as const;
    const help = "add servers to your client, then run `autospec init`; a project's servers are found from its folder";
    // With a hook there is still something to guard.
    const isHooked = clients.filter(hasHooks).some((client) => hasAnyHook(client, examination.folders));
    yield isHooked ? { ...finding, status: "ok" } : { ...finding, status: "warning", help };
  }
  const running: Promise<Finding>[] = [];
  for (const check of checks) {
    running.push(check());
    if (running.length === AT_ONCE) yield* running.splice(0, 1);
  }
  yield* running;
}

function checksOf({ client, file }: ClientFile, examination: Examination): (() => Promise<Finding>)[] {
  const place = { client: client.name, file };
  try {
    return checkedEntries(readSettings(file).document, { client, file }).map((entry) => async () => {
      const result = await checkEntry(entry, client, examination).catch((error) =>
        errorFinding(messageOf(error), `mend the entry in ${file}`),
      );
      return { check: "server", ...place, server: entryName(entry), ...result };
    });
  } catch (error) {
    return [
      async () => ({
        check: "client",
        ...place,
        ...errorFinding(messageOf(error), "mend the file, then run `autospec init`"),
      }),
    ];
  }
}

async function checkEntry(entry: Entry, client: Client, examination: Examination): Promise<Result> {
  const init = `run \`autospec init --client ${client.name}\``;
  const wrap = readWrapCommand(entry.fields);
  if (wrap) {
    const missing = missingFile(wrap.launcher);
    if (missing) return { status: "error", guarded: true, message: `it cannot start: ${missing} is gone`, help: init };
    return { guarded: true, ...(await tryWrapped(entry, wrap, client, examination)) };
  }
  if (await isServed(entry.fields, client, examination.servers))
    return { status: "ok", guarded: true, message: "guarded by `autospec serve`" };
  const obstacle = obstacleTo(entry.fields, client);
  if (!obstacle) return { status: "warning", guarded: false, message: "unguarded", help: init };
  const help = "change that and run `autospec init`, or write its `autospec wrap` entry by hand";
  return { status: "warning", guarded: false, message: `unguarded, and \`init\` cannot carry it: ${obstacle}`, help };
}

async function tryWrapped(
  { fields, path }: Entry,
  wrap: WrapCommand,
  client: Client,
  { folders, home, seconds }: Examination,
): Promise<Result> {
  if (fields.disabled === true || fields.enabled === false)
    return { status: "ok", message: "guarded; not started, since it is disabled" };
  const project = path[0] === "projects" ? String(path[1]) : folders.project;
  if (!existsSync(project)) return { status: "ok", message: "guarded; not started, since its project is gone" };
  const start = startOf(fields, client, { ...folders, project });
  if ("needs" in start)
    return { status: "ok", message: `guarded; not started, since only the client can fill in ${start.needs}` };

  let tools: string[];
  try {
    tools = await listTools(start, seconds);
  } catch (error) {
    const remedy =
      wrap.url === undefined
        ? `see whether it runs by itself: ${shellLine(wrap.server)}`
        : `check its URL and headers, or sign in: ${shellLine(["autospec", "login", wrap.url])}`;
    return { status: "error", message: messageOf(error), help: remedy };
  }
  const failure = storeFailureOf(start.words.slice(0, wrap.launcher.length), start, seconds);
  if (failure) return { status: "error", message: failure, help: REINSTALL };
  const message = `guarded, with ${tools.length} tool${tools.length === 1 ? "" : "s"}`;
  const stray = strayVariable(start, home, folders);
  if (!stray) return { status: "ok", message, tools };
  const help = `give ${stray} the same value in the entry's \`env\` as in this terminal`;
  return {
    status: "warning",
    message: `${message}, but its held calls may go to another store than this one`,
    help,
    tools,
  };
}

/** The variable that would keep an entry and this terminal from meeting in one store. */
function strayVariable({ ownEnv }: Start, home: string, folders: Folders): string | undefined {
  if ((ownEnv.AUTOSPEC_STORE || "") !== (folders.env.AUTOSPEC_STORE || "")) return "AUTOSPEC_STORE";
  return resolve(folders.home, ownEnv.AUTOSPEC_HOME || ".autospec") === home ? undefined : "AUTOSPEC_HOME";
}
