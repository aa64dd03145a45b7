import type { Label } from "../../src/base/call.ts";
import type { CallDetail, CallSummary } from "../../src/review/review.ts";
import { blankPane, Fetched } from "../detail.ts";
import { confirm } from "../dialogs.ts";
import { type Binding, type Host, inside, type Pane, type Size } from "../screen.ts";
import type { Line } from "../text.ts";
import { callPager, callPane } from "../views/call.ts";
import { clock, labelWord, OUTCOMES, shortField, VERDICT_STYLES } from "../views/words.ts";
import { alwaysBinding, askBinding } from "./habits/questions.ts";

const LABEL_KEYS = [
  { key: "s", label: "safe", name: "safe" },
  { key: "d", label: "unsafe", name: "unsafe" },
  { key: "u", label: null, name: "unlabel" },
] as const;

/** The keys that give, change and take back the label of a call or a session. */
export function labelBindings(
  host: Host,
  kind: "call" | "session",
  id: string | number,
  done: (label: Label | undefined) => void = () => {},
): Binding[] {
  const what = kind === "call" ? `#${id}` : `session ${id}`;
  return LABEL_KEYS.map(({ key, label, name }) => ({
    keys: [key],
    label: name,
    help: label ? `Label the ${kind} ${label}` : `Take the ${kind}'s label back`,
    kind: "answer",
    run: () =>
      host.act(async () => {
        await host.review.label({ ref: `${kind}:${id}`, label });
        done(label ?? undefined);
        return label ? `Labelled ${what} ${label}` : `Took back the label of ${what}`;
      }),
  }));
}

export function resumeBinding(host: Host, session: string, reason: string): Binding {
  const resume = async (): Promise<string> => {
    await host.review.resume({ session });
    return `Resumed session ${session}`;
  };
  const question = `Resume session ${session}?\nWhy it is halted: ${reason}`;
  return {
    keys: ["r"],
    label: "resume",
    help: "Resume the halted session",
    run: () => host.open(confirm(host, "resume", question, resume)),
  };
}

/** The details of the past call that is selected in a list, and the keys that act on it. */
export class PastCall {
  private readonly detail = new Fetched<CallDetail>();

  constructor(
    private readonly host: Host,
    private readonly selected: () => CallSummary | undefined,
  ) {}

  private get shown(): CallDetail | undefined {
    return this.detail.for(this.selected()?.id);
  }

  async refresh(): Promise<void> {
    const id = this.selected()?.id;
    if (id !== undefined) await this.detail.load(id, () => this.host.review.call({ id }));
  }

  subject(): string | undefined {
    return this.shown && `call:${this.shown.id}`;
  }

  bindings(labelled: (id: number, label: Label | undefined) => void): Binding[] {
    const { host, shown } = this;
    if (!shown) return [];
    const deciding = [
      ...labelBindings(host, "call", shown.id, (label) => labelled(shown.id, label)),
      // Both keys always work. The key bar has room for the one that fits the verdict.
      { ...alwaysBinding(host, shown), ...(shown.verdict !== "ask" && { label: undefined }) },
      { ...askBinding(host, shown), ...(shown.verdict !== "allow" && { label: undefined }) },
    ];
    const inPager = (): void => host.open({ ...callPager(host, shown, deciding), subject: () => `call:${shown.id}` });
    return [
      ...deciding,
      { keys: ["enter"], help: "Open the whole call in the pager, where it can be labelled too", run: inPager },
    ];
  }

  pane(size: Size, reason?: string): Pane {
    const [call, summary] = [this.shown, this.selected()];
    if (!call || !summary) return blankPane(size);
    const { width } = inside(size);
    const above = [
      ...(reason ? shortField("Look", [[reason, "warn"]], width) : []),
      ...shortField("Verdict", fate(summary), width),
    ];
    return { ...callPane(call, size, { above }), status: [[clock(call.at).trim(), "dim"]] };
  }
}

function fate({ verdict, outcome, answer, label, rules }: CallSummary): Line {
  const how = answer
    ? `${answer.approved ? "approved" : "denied"} by ${answer.by}${answer.note ? ` (“${answer.note}”)` : ""}, `
    : "";
  const unexplained =
    !answer && verdict !== "allow" && outcome === "ran" ? " (shadow mode, or an earlier approval)" : "";
  const halted = outcome === "refused" && rules.length === 0 ? " (its session was halted)" : "";
  return [
    [verdict, VERDICT_STYLES[verdict]],
    `: ${how}${OUTCOMES[outcome]}${unexplained}${halted}`,
    ...(label ? [", labelled ", ...labelWord(label)] : []),
  ];
}
