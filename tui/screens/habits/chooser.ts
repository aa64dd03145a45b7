import { messageOf } from "../../../src/base/errors.ts";
import type { CallSummary, HabitOffer, HabitOffers, SomeCalls } from "../../../src/review/review.ts";
import { closing, pager } from "../../dialogs.ts";
import type { Binding, Dialog, Host, Pane, Size } from "../../screen.ts";
import { clip, type Line, spread, wrap } from "../../text.ts";
import { FIELD_WIDTH, field, firstRows, lead, numberedCall } from "../../views/words.ts";

/** What a `HabitChooser` offers, and what becomes of the choice. */
export interface ChooserQuestion {
  readonly title: Line;
  /** The call or the habit that the offers start from, and the name of its row. */
  readonly about: readonly [name: string, line: Line];
  /** Stands before the list of sentences, such as "Allow". */
  readonly verb: string;
  /** The label of `y` in the key bar. */
  readonly action: string;
  fetch(): Promise<HabitOffers>;
  /** Says in a sentence which calls the offer would decide differently. */
  consequence(offer: HabitOffer, tried: HabitOffers["tried"]): Line;
  save(offer: HabitOffer): Promise<string>;
  /** Another question that `s` turns to. */
  readonly alternative?: { readonly label: string; readonly help: string; question(): ChooserQuestion };
}

/** Shows a habit before it is saved: its sentence, narrower and wider ones, and the calls that it would change. */
export class HabitChooser implements Dialog {
  private offers: HabitOffers | undefined;
  private failure: string | undefined;
  private index = 0;
  private view: Dialog;
  /** Whether the selected sentence has been on screen to its end. */
  private isRead = false;

  /** `key` is the offer to open on, if it is still there. */
  constructor(
    private readonly host: Host,
    private readonly question: ChooserQuestion,
    key?: string,
  ) {
    this.view = this.newView();
    host.act(() => this.load(key));
  }

  private get offer(): HabitOffer | undefined {
    return this.offers?.offers[this.index];
  }

  subject(): string | undefined {
    return this.offer && this.isRead ? `habit:${this.question.action}:${this.offer.key}` : undefined;
  }

  bindings(): Binding[] {
    const own = this.offer ? this.offerBindings(this.offer) : [];
    const taken = own.flatMap(({ keys }) => keys);
    return [...own, ...this.view.bindings().filter(({ keys }) => !keys.some((key) => taken.includes(key)))];
  }

  pane(size: Size): Pane {
    const pane = this.view.pane(size);
    return this.offer && !this.isRead ? { ...pane, footer: [["space shows the rest of the habit", "warn"]] } : pane;
  }

  private async load(key: string | undefined): Promise<undefined> {
    try {
      this.offers = await this.question.fetch();
      const index = this.offers.offers.findIndex((offer) => offer.key === key);
      this.select(index < 0 ? this.offers.suggested : index);
    } catch (error) {
      this.failure = messageOf(error);
    }
  }

  private select(index: number): void {
    this.index = index;
    this.isRead = false;
    this.view = this.newView();
  }

  private offerBindings(offer: HabitOffer): Binding[] {
    const { host, question } = this;
    const { action, alternative } = question;
    const step = (keys: string[], label: string, by: number): Binding => ({
      keys,
      label,
      help: `Go to the next ${label} habit`,
      kind: "move",
      whyIdle: () => (this.offers?.offers[this.index + by] ? undefined : `no ${label} habit is on offer`),
      run: () => this.select(this.index + by),
    });
    const save: Binding = {
      ...closing(host, ["y"], action, () => host.act(() => question.save(offer))),
      kind: "answer",
    };
    const turn = alternative && {
      ...alternative,
      keys: ["s"],
      run: () => host.open(new HabitChooser(host, alternative.question(), offer.key)),
    };
    return [
      ...(this.isRead ? [save] : []),
      step(["up", "k", "left"], "narrower", -1),
      step(["down", "j", "right"], "wider", 1),
      ...(turn ? [turn] : []),
      closing(host, ["escape", "n", "q", "enter"], "cancel"),
    ];
  }

  private newView(): Dialog {
    let sentenceEnd = Number.POSITIVE_INFINITY;
    let seenUpTo = 0;
    const linesFor = (width: number): Line[] => {
      const { offers, offer, question } = this;
      const [name, about] = question.about;
      const head = [clip([...lead(name), ...about], width), []];
      if (!offers || !offer) {
        const reason = this.failure ?? offers?.reason;
        return [...head, ...wrap([reason ? [reason, "warn"] : ["Working it out…", "dim"]], width)];
      }
      const steps = offers.offers.map((one, index) => stepRows(one, one === offer, index ? "" : question.verb, width));
      sentenceEnd = head.length + steps.slice(0, this.index + 1).flat().length;
      return [...head, ...steps.flat(), [], ...outcomeRows(offer, question.consequence(offer, offers.tried), width)];
    };
    const onShown = (first: number, end: number): void => {
      if (first <= seenUpTo) seenUpTo = Math.max(seenUpTo, end);
      this.isRead = seenUpTo >= sentenceEnd;
    };
    return pager(this.host, this.question.title, linesFor, { onShown });
  }
}

/** One offer in the list. The selected one is shown in full, and the others are clipped to a row. */
function stepRows({ sentence }: HabitOffer, isSelected: boolean, name: string, width: number): Line[] {
  return isSelected
    ? wrap([[sentence, "bold"]], width, [...lead(name), ["● ", "key"]])
    : [clip([...lead(name), [`○ ${sentence}`, "dim"]], width)];
}

function outcomeRows({ held, past, lines }: HabitOffer, consequence: Line, width: number): Line[] {
  const row = (call: CallSummary): Line => spread(numberedCall(call), refusalMark(call), width - FIELD_WIDTH);
  const rows = (name: string, { count, calls }: SomeCalls): Line[] => firstRows(name, calls.map(row), count, width);
  const [heldRows, pastRows] = [rows("Held", held), rows("Past", past)];
  const saved = lines.map(
    ({ rule, text }): Line => [
      [`@${rule} `, "accent"],
      [text, "dim"],
    ],
  );
  return [
    ...field("Effect", [consequence], width),
    ...field("Rule", saved, width),
    // A call that the person once refused must not be pushed out of sight by a long queue.
    ...(past.calls.some((call) => refusalMark(call).length > 0)
      ? [...pastRows, ...heldRows]
      : [...heldRows, ...pastRows]),
  ];
}

function refusalMark({ answer, outcome }: CallSummary): Line {
  if (outcome === "declined") return [["declined", "bad"]];
  return answer?.approved === false ? [["denied", "bad"]] : [];
}
