import type { CallSummary, Granted, HabitSummary } from "../../../src/review/review.ts";
import type { Binding, Host } from "../../screen.ts";
import { count, numberedCall } from "../../views/words.ts";
import { type ChooserQuestion, HabitChooser } from "./chooser.ts";

/** How a screen sends a grant for a call that is still held. */
export interface GrantSender {
  readonly note?: string;
  /** Called just before the grant is sent, with the held calls that it is expected to let run. */
  expect(ids: readonly number[]): void;
}

export function alwaysBinding(host: Host, call: CallSummary, sender?: GrantSender): Binding {
  return {
    keys: ["a"],
    label: "always",
    help: "Show the habit that would allow calls like this one, to grant it for good or for the session",
    changesRules: true,
    run: () => host.open(new HabitChooser(host, always(host, call, false, sender))),
  };
}

export function askBinding(host: Host, call: CallSummary): Binding {
  return {
    keys: ["A"],
    label: "ask me",
    help: "Show the habit that would ask about calls like this one, to grant it",
    changesRules: true,
    run: () => host.open(new HabitChooser(host, askMe(host, call))),
  };
}

export function narrowBinding(host: Host, habit: HabitSummary): Binding {
  return {
    keys: ["n"],
    label: "narrow",
    help: "Choose a narrower habit to put in its place",
    changesRules: true,
    run: () => host.open(new HabitChooser(host, narrow(host, habit))),
  };
}

function always(host: Host, call: CallSummary, session: boolean, sender: GrantSender | undefined): ChooserQuestion {
  const wish = { id: call.id, does: "frees", session } as const;
  return {
    title: [[session ? "Allow for this session" : "Always allow", "bold"]],
    about: ["Like", numberedCall(call)],
    verb: "Allow",
    action: session ? "grant for the session" : "grant for good",
    fetch: () => host.review.offers(wish),
    consequence({ held, past }, tried) {
      const staying = tried.held - held.count;
      const now = `Lets ${count(held.count, "held call")} run${staying > 0 ? `, and leaves ${staying} held` : ""}. `;
      const before = `Would have spared ${past.count || "none"} of the last ${count(tried.past, "prompt")}.`;
      return [tried.held > 0 ? now : "", tried.past > 0 ? before : ""];
    },
    async save({ key, held }) {
      sender?.expect([call.id, ...held.calls.map(({ id }) => id)]);
      return grantWords(await host.review.grant({ ...wish, key, note: sender?.note }));
    },
    alternative: {
      label: session ? "for good" : "session only",
      help: "Switch between a habit for good and one for this session",
      question: () => always(host, call, !session, sender),
    },
  };
}

function askMe(host: Host, call: CallSummary): ChooserQuestion {
  const wish = { id: call.id, does: "asks" } as const;
  return {
    title: [["Ask me about these", "bold"]],
    about: ["Like", numberedCall(call)],
    verb: "Ask on",
    action: "ask from now on",
    fetch: () => host.review.offers(wish),
    consequence: ({ past }, tried) => [
      `Would have asked about ${past.count || "no"} more of the last ${count(tried.past, "call")}.`,
    ],
    save: async ({ key }) => grantWords(await host.review.grant({ ...wish, key })),
  };
}

function narrow(host: Host, { id, does, text }: HabitSummary): ChooserQuestion {
  const change = does === "frees" ? "Would ask again about" : "Would no longer ask about";
  return {
    title: [[`Narrow habit ${id}`, "bold"]],
    about: ["Now", [text]],
    verb: does === "frees" ? "Allow" : "Ask on",
    action: "narrow",
    fetch: () => host.review.narrowings({ habit: id }),
    consequence: ({ past }, tried) => [`${change} ${past.count || "none"} of the last ${count(tried.past, "call")}.`],
    async save({ key, sentence }) {
      const { version } = await host.review.narrowHabit({ habit: id, key });
      return `Narrowed it in version ${version}, to ${sentence}`;
    },
  };
}

function grantWords({ version, approved, freed }: Granted): string {
  const running = approved.length + freed.length;
  const outcome = running > 0 ? `, and approved ${count(running, "held call")}` : "";
  return `Granted in version ${version}${outcome}. Press 5 for the habits`;
}
