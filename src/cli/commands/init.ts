import { createInterface } from "node:readline";
import type { Command } from "commander";
import { InputError, messageOf } from "../../base/errors.ts";
import { programFile } from "../../base/package-files.ts";
import { visible } from "../../base/visible.ts";
import { CLAUDE_CODE } from "../../clients/claude-code/config.ts";
import { CLIENTS } from "../../clients/clients.ts";
import { clientNamed, systemFolders } from "../../clients/locate.ts";
import { usesClaudeCode } from "../../clients/setup/hook-settings.ts";
import { type ClientJob, type Goal, hookJobs, serverJobs } from "../../clients/setup/jobs.ts";
import { type Change, carryOut, plan } from "../../clients/setup/plan.ts";
import { guardHome } from "../../config/home.ts";
import { loadConfig } from "../../config/load.ts";
import { collect } from "../arguments.ts";
import { count, print, printJson, say } from "../output.ts";

interface Options {
  client?: string[];
  yes?: boolean;
  undo?: boolean;
  hook: boolean;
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

export function define(command: Command): void {
  command
    .option(
      "--client <name>",
      `only this client; may be repeated: ${CLIENTS.map(({ name }) => name).join(", ")}`,
      collect,
    )
    .option("-y, --yes", "make the changes without asking")
    .option("--undo", "take the servers out again, and remove the hook")
    .option("--no-hook", "leave Claude Code's hooks as they are")
    .option("--json", "print what was or would be done to each file as JSON; never asks")
    .addHelpText(
      "after",
      `
It looks at each client's own files and at those of the project in the working directory.
Without a terminal and without --yes it only shows the changes.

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
  const withHook = options.hook && clients.includes(CLAUDE_CODE) && (options.client || usesClaudeCode(folders));
  const [servers, hook] = goal
    ? ["Put these servers behind the guard?", "Guard Claude Code's own tools too, with this hook?"]
    : ["Take these servers out from behind the guard?", "Remove the hook from Claude Code?"];
  const reports = [
    ...(await runJobs(serverJobs(clients, folders, goal), servers, options)),
    ...(withHook ? await runJobs(hookJobs(folders, goal), hook, options) : []),
  ];
  if (options.json) printJson(reports);
  say(closingWords(reports, options));
  if (reports.some(({ state }) => state === "failed")) process.exitCode = 1;
}

async function currentGoal(): Promise<Goal> {
  const home = guardHome();
  // A broken config would keep every wrapped server from starting, so it stops `init` too.
  const { servers } = await loadConfig(home);
  return {
    servers,
    launch: { node: process.execPath, program: programFile(), home: process.env.AUTOSPEC_HOME ? home : undefined },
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

function confirm(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise((resolve) => {
    terminal.on("close", () => resolve(false)).on("SIGINT", () => process.exit(130));
    terminal.question(`${question} [y/N] `, (answer) => {
      resolve(/^y(es)?$/i.test(answer.trim()));
      terminal.close();
    });
  });
}

function closingWords(reports: readonly Report[], options: Options): string {
  const written = reports.filter(({ state }) => state === "written").length;
  if (written > 0) {
    const done = `Changed ${count(written, "file")}. Restart the clients for that to take effect.`;
    if (options.undo) return done;
    const store = "\nAUTOSPEC_STORE may hold a password, so it was not copied: add it to each entry's `env`.";
    return `${done}\nThen \`autospec doctor\` checks the servers, and \`autospec ui\` shows what is held.${process.env.AUTOSPEC_STORE ? store : ""}`;
  }
  if (reports.some(({ state }) => state === "planned")) {
    return canAsk(options) ? "Nothing was changed." : "Nothing was changed. To make these changes, add --yes.";
  }
  if (reports.some(({ changes, error }) => changes.length > 0 || error)) return "Nothing was changed.";
  if (options.undo) return "Nothing is behind the guard.";
  return "Found no MCP servers.\nhelp: add them to your client first; for a project's servers, run this in its folder";
}
