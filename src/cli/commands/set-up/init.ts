import type { Command } from "commander";
import { InputError, messageOf } from "../../../base/errors.ts";
import { programFile } from "../../../base/package-files.ts";
import { visible } from "../../../base/visible.ts";
import type { Folders, HookedClient } from "../../../clients/client.ts";
import { CLIENTS, hasHooks } from "../../../clients/clients.ts";
import { clientNamed, systemFolders } from "../../../clients/locate.ts";
import { isInUse } from "../../../clients/setup/hook-settings.ts";
import { type ClientJob, type Goal, hasAnyHook, hookJobs, serverJobs } from "../../../clients/setup/jobs.ts";
import { type Change, carryOut, plan } from "../../../clients/setup/plan.ts";
import { guardHome } from "../../../config/home.ts";
import { loadConfig } from "../../../config/load.ts";
import { collect } from "../../arguments.ts";
import { confirm } from "../../confirm.ts";
import { count, print, printJson, say } from "../../output.ts";

interface Options {
  client?: string[];
  yes?: boolean;
  undo?: boolean;
  hook: boolean;
  autoAllow?: boolean;
  json?: boolean;
}

interface Report {
  readonly client: string;
  readonly file: string;
  state: "unchanged" | "planned" | "written" | "skipped" | "failed";
  changes: readonly Change[];
  backup?: string;
  error?: string;
}

const SPARED = "the client's own prompt where a call only follows your habits or reads inside the project";

export function define(command: Command): void {
  command
    .option(
      "--client <name>",
      `only this client; may be repeated: ${CLIENTS.map(({ name }) => name).join(", ")}`,
      collect,
    )
    .option("-y, --yes", "make the changes without asking")
    .option("--undo", "take the servers out again, and remove the hooks")
    .option("--no-hook", "leave the clients' hooks as they are")
    .option("--auto-allow", `let the hooks spare you ${SPARED}`)
    .option("--no-auto-allow", "turn that off again")
    .option("--json", "print what was or would be done to each file as JSON; never asks")
    .addHelpText(
      "after",
      `
It looks at each client's own files and at those of the project in the working directory.
Without a terminal and without --yes it only shows the changes. It exits with 1 if it had to leave a file alone.

Examples:
  autospec init
  autospec init --client cursor --yes
  autospec init --undo`,
    )
    .action(init);
}

async function init(options: Options): Promise<void> {
  const clients = options.client?.map(clientNamed) ?? CLIENTS;
  const folders = systemFolders();
  const goal = options.undo ? undefined : await currentGoal();
  const hooked = options.hook ? clients.filter(hasHooks).filter((one) => options.client || isInUse(one, folders)) : [];
  const setUpServers = (question: string): Promise<Report[]> =>
    runJobs(serverJobs(clients, folders, goal), question, options);
  let reports: Report[];
  if (goal) {
    const servers = await setUpServers("Put these servers behind the guard?");
    reports = [...servers, ...(await addHooks(hooked, folders, goal, options))];
  } else {
    // In reverse order, so that a file with both gets its old bytes back.
    const hooks = await runJobs(
      hooked.flatMap((one) => hookJobs(one, folders)),
      "Remove these hooks?",
      options,
    );
    reports = [...(await setUpServers("Take these servers out from behind the guard?")), ...hooks];
  }
  if (options.json) printJson(reports);
  say(closingWords(reports, options));
  if (reports.some(({ error }) => error !== undefined)) process.exitCode = 1;
}

async function addHooks(
  clients: readonly HookedClient[],
  folders: Folders,
  { launch }: Goal,
  options: Options,
): Promise<Report[]> {
  const isFirstTime = clients.length > 0 && !clients.some((client) => hasAnyHook(client, folders));
  const jobsWith = (autoAllow?: boolean): ClientJob[] =>
    clients.flatMap((client) => hookJobs(client, folders, { launch, autoAllow }));
  const reports = await runJobs(
    jobsWith(options.autoAllow),
    "Guard the clients' own tools too, with these hooks?",
    options,
  );
  const written = clients.filter(({ name }) =>
    reports.some(({ client, state }) => client === name && state === "written"),
  );
  if (isFirstTime && written.length > 0 && options.autoAllow === undefined) {
    if (options.yes) say(`The guard can also spare you ${SPARED}: \`autospec init --auto-allow\`.`);
    else if (await confirm(`Should the guard also spare you ${SPARED}?`))
      reports.push(...(await runJobs(jobsWith(true), "", { ...options, yes: true })));
  }
  for (const { hooks } of written) if (hooks.afterwards) say(hooks.afterwards);
  return reports;
}

async function currentGoal(): Promise<Goal> {
  const home = guardHome();
  // A broken config would keep every wrapped server from starting, so it stops `init` too.
  const { servers } = await loadConfig(home);
  return {
    servers,
    launch: {
      node: process.execPath,
      program: programFile(),
      home: process.env.AUTOSPEC_HOME ? home : undefined,
      isWindows: process.platform === "win32",
    },
  };
}

/** Shows the jobs, asks once, and carries them out. A file that fails does not stop the others. */
async function runJobs(jobs: readonly ClientJob[], question: string, options: Options): Promise<Report[]> {
  const reports = new Map<ClientJob, Report>();
  for (const job of jobs) {
    const report: Report = { client: job.client.name, file: job.file, state: "unchanged", changes: [] };
    reports.set(job, report);
    await attempt(report, "skipped", async () => {
      const { changes, edit } = await plan(job, guardHome());
      Object.assign(report, { changes, state: edit ? "planned" : "unchanged" });
      if (changes.length > 0 && !options.json) print(describe(job, report));
    });
  }
  const planned = [...reports].filter(([, { state }]) => state === "planned");
  if (planned.length > 0 && (options.yes || (canAsk(options) && (await confirm(question))))) {
    for (const [job, report] of planned) {
      await attempt(report, "failed", async () => {
        report.backup = await carryOut(job, report.changes, guardHome());
        report.state = "written";
        say(`Wrote ${job.file}${report.backup ? `\n  backup: ${report.backup}` : ""}`);
      });
    }
  }
  return [...reports.values()];
}

async function attempt(report: Report, otherwise: Report["state"], work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    report.state = otherwise;
    report.error = error instanceof InputError ? error.message : `${report.file}: ${messageOf(error)}`;
    say(`Left alone: ${report.error}`);
  }
}

function describe({ client, file, inProject, undo }: ClientJob, { changes, state }: Report): string {
  const lines = changes.flatMap(({ name, before, after, note }) => [
    `  ${name}${note ? `: ${note}` : ""}`,
    ...(before ? [`    - ${before}`] : []),
    ...(after ? [`    + ${after}`] : []),
  ]);
  if (inProject && !undo && state === "planned")
    lines.push("  These paths are this machine's: think twice before you commit the file.");
  return [`${client.title}: ${file}`, ...lines, ""].map(visible).join("\n");
}

function canAsk({ json }: Options): boolean {
  return Boolean(process.stdin.isTTY) && !json;
}

function closingWords(reports: readonly Report[], options: Options): string {
  const written = new Set(reports.filter(({ state }) => state === "written").map(({ file }) => file)).size;
  if (written > 0) {
    const done = `Changed ${count(written, "file")}. Restart the clients for that to take effect.`;
    if (options.undo) return done;
    const store = "\nAUTOSPEC_STORE may hold a password, so it was not copied: add it to each entry's `env`.";
    return `${done}\nThen \`autospec doctor\` checks the set-up, and \`autospec ui\` shows what is held.${process.env.AUTOSPEC_STORE ? store : ""}`;
  }
  if (reports.some(({ state }) => state === "planned")) {
    return canAsk(options) ? "Nothing was changed." : "Nothing was changed. To make these changes, add --yes.";
  }
  if (reports.some(({ changes, error }) => changes.length > 0 || error)) return "Nothing was changed.";
  if (options.undo) return "Nothing is behind the guard.";
  return [
    `Found no MCP servers${options.hook ? ", and no client that takes hooks" : ""}.`,
    "help: start your client once, or name it with --client; for a project's servers, run this in its folder",
  ].join("\n");
}
