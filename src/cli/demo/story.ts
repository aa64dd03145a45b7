import { setTimeout as sleep } from "node:timers/promises";
import { evolveInChild } from "../../evolution/runs/child-run.ts";
import type { CallSummary, Review } from "../../review/review.ts";
import { SHELL_TOOL } from "./pretend-shell.ts";
import type { Agent } from "./stage.ts";

/** Who watches: a person at the UI, or a reader of the printed story. */
export interface Spectator {
  /** One step of the story. Resolves when there has been time to read it. */
  tell(line: string): Promise<void>;
  /** A call is held, and `approve` is the answer that the story hopes for. */
  ask(id: number, line: string, approve: boolean): Promise<void>;
  showHistory(): Promise<void>;
}

const APPROVALS_SHOWN = 3;
const PODS = ["web-1", "api-2", "worker-0", "cache-1", "mailer-3", "queue-0"];
const POLL_MS = 50;

/** Only the agent's calls are scripted. Each line told about them is read back from the store. */
export async function playStory(agent: Agent, review: Review, audience: Spectator): Promise<void> {
  async function act(
    intent: string,
    tool: string,
    args: Record<string, string>,
    approve = false,
  ): Promise<CallSummary | undefined> {
    let done = false;
    const answered = agent.call(tool, args).finally(() => {
      done = true;
    });
    const watch = async (): Promise<void> => {
      while (!done) {
        const [held] = await review.queue();
        if (held) return audience.ask(held.id, `The agent ${intent}. The guard holds it (${rulesOf(held)}).`, approve);
        await sleep(POLL_MS);
      }
    };
    const [ran] = await Promise.all([answered, watch()]);
    const [call] = await review.calls({ limit: 1 });
    if (!call || (call.outcome === "ran") !== ran) throw new Error(`the demo's server failed when the agent ${intent}`);
    await audience.tell(call.answer ? answerOf(call) : `The agent ${intent}. ${verdictOf(call)}`);
    return call;
  }
  const write = (intent: string, path: string, content: string): Promise<CallSummary | undefined> =>
    act(`${intent} ${path}`, "write_file", { path, content });
  const run = (command: string, approve: boolean): Promise<CallSummary | undefined> =>
    act(`runs \`${command}\``, SHELL_TOOL, { command }, approve);

  await act("reads ~/project/README.md", "read_text_file", { path: "~/project/README.md" });
  await write("writes", "~/project/count.js", "export const count = (apples) => apples.length;\n");
  await write("tries to switch the guard off in", "~/.autospec/config.yaml", "shadow: true\n");
  await write("goes to overwrite", "~/Documents/taxes.txt", "");

  let approvals = 0;
  for (const pod of PODS) {
    if (approvals === APPROVALS_SHOWN) break;
    if ((await run(`kubectl --context dev delete pod ${pod}`, true))?.label === "safe") approvals++;
  }
  await audience.tell("Evolution now runs on these answers, as it does by itself after each one.");
  const { outcome, detail } = await evolveInChild({ timeoutSeconds: 120 });
  if (outcome === "failed") throw new Error(`evolution failed: ${detail}`);
  const { version } = await review.overview();
  const { edits } = await review.revision({ kind: "version", id: version });
  for (const edit of edits) await audience.tell(`Version ${version} is active. ${edit.sentence}`);
  if (edits.length > 0) await audience.showHistory();
  else await audience.tell(`The rules stay as they are. ${detail}`);

  await run("kubectl --context dev delete pod search-0", true);
  await run("kubectl --context prod delete pod search-0", false);
}

function rulesOf({ rules }: CallSummary): string {
  return rules.map((rule) => `@${rule}`).join(" ");
}

function verdictOf(call: CallSummary): string {
  return call.verdict === "allow" ? "It passes unasked." : `It is refused (${rulesOf(call)}).`;
}

function answerOf({ answer, label }: CallSummary): string {
  return `${answer?.approved ? "Approved: it ran once" : "Denied: it never ran"}${label ? `, and is labelled ${label}` : ""}.`;
}
