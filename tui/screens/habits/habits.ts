import type { HabitDetail, HabitSummary } from "../../../src/review/review.ts";
import { blankPane, Fetched, Scroller } from "../../detail.ts";
import { confirm, input } from "../../dialogs.ts";
import { List } from "../../list.ts";
import {
  type Binding,
  type Host,
  inside,
  type Layout,
  type Pane,
  type Screen,
  type Size,
  split,
} from "../../screen.ts";
import { type Line, spread, wrap } from "../../text.ts";
import { evidenceWords } from "../../views/revision.ts";
import { callWords, clock, count, dateAndTime, field, firstRows } from "../../views/words.ts";
import { narrowBinding } from "./questions.ts";

const EMPTY = [
  "No habit yet.",
  "",
  "A habit lets one kind of call pass that a rule would hold, or asks about one that no rule does.",
  "The guard learns one from three like approvals. You can also grant one: press a on a held call, or A on a past one.",
];
const NO_MATCH = ["No habit fits. Escape shows all of them again."];

/** All that was learned or granted. */
export class Habits implements Screen {
  private readonly list = new List<HabitSummary>((habit) => habit.id);
  private readonly detail = new Fetched<HabitDetail>();
  private readonly scroller = new Scroller();
  private all: readonly HabitSummary[] = [];
  private filter = "";

  constructor(private readonly host: Host) {}

  enter(): void {
    this.filterBy("");
    this.detail.expire();
  }

  async refresh(): Promise<void> {
    this.all = await this.host.review.habits();
    this.filterBy(this.filter);
    await this.loadSelected();
  }

  filterBy(text: string): void {
    this.filter = text;
    const fits = ({ id, rule, origin, text: sentence }: HabitSummary): boolean =>
      `${id} ${origin} ${sentence} @${rule}`.toLowerCase().includes(text.toLowerCase());
    this.list.set(this.all.filter(fits));
  }

  private async loadSelected(): Promise<void> {
    const habit = this.list.selected;
    if (habit) await this.detail.load(detailKey(habit), () => this.host.review.habitDetail({ habit: habit.id }));
  }

  bindings(): Binding[] {
    const { host, list } = this;
    const filter = (text: string): void => {
      this.filterBy(text);
      host.refresh();
    };
    const showAll: Binding = { keys: ["escape"], label: "show all", help: "Clear the filter", run: () => filter("") };
    return [
      ...(list.selected ? [this.forgetBinding(list.selected), narrowBinding(host, list.selected)] : []),
      {
        keys: ["/"],
        label: this.all.length > 1 ? "filter" : undefined,
        help: "List only the habits with a text in their id, origin, sentence or rule",
        run: () => host.open(input(host, "Filter the habits", this.filter, filter)),
      },
      ...(this.filter ? [showAll] : []),
      this.scroller.binding,
      ...list.bindings(() => host.load(() => this.loadSelected())),
    ];
  }

  private forgetBinding({ id, does, text }: HabitSummary): Binding {
    const { host } = this;
    const outcome = does === "frees" ? "are asked about again" : "then run without a question";
    const question = `Forget habit ${id}? Such calls ${outcome}.\n${text}`;
    const forget = async (): Promise<string> => {
      const { version } = await host.review.forgetHabit({ habit: id });
      return `Forgot habit ${id}, in version ${version}`;
    };
    return {
      keys: ["f"],
      label: "forget",
      help: "Remove the habit. Its labels will not teach it again",
      changesRules: true,
      run: () => host.open(confirm(host, "forget", question, forget)),
    };
  }

  layout(size: Size): Layout {
    const { list, all, filter } = this;
    const row = ({ does, text, uses }: HabitSummary, width: number): Line =>
      spread(
        [[text, does === "asks" ? "warn" : undefined]],
        [[uses.toLocaleString("en"), uses ? undefined : "dim"]],
        width,
      );
    const hidden: Line = [[`${all.length - list.items.length} hidden by /${filter}`, "warn"]];
    const habits = (room: Size): Pane[] => [
      {
        ...list.pane(room, [["Habits", "bold"]], row, all.length > 0 ? NO_MATCH : EMPTY),
        status: filter ? hidden : [[all.length > 0 ? "uses" : "", "dim"]],
      },
    ];
    if (list.items.length === 0) return [habits(size)];
    return split(size, Math.min(list.items.length, Math.floor(size.height / 3)), habits, (room) =>
      this.habitPane(room),
    );
  }

  private habitPane(size: Size): Pane {
    const habit = this.list.selected;
    if (!habit) return blankPane(size);
    const lines = habitLines(habit, this.detail.for(detailKey(habit)), inside(size).width);
    return this.scroller.pane(habit.id, size, [[`Habit ${habit.id}`, "bold"]], lines);
  }
}

/** The details are fetched again when a label or a use is added. */
const detailKey = ({ id, labels, uses }: HabitSummary): string => `${id} ${labels.length} ${uses}`;

function habitLines(habit: HabitSummary, detail: HabitDetail | undefined, width: number): Line[] {
  const { text, rule, does, origin, conditions, labels, uses } = habit;
  const { since, evidence = [], used = [] } = detail ?? {};
  const by = origin === "learned" ? `from ${count(labels.length, "label")}` : since && `by ${since.author}`;
  const when = since && `in version ${since.version}, ${dateAndTime(since.at)}`;
  const tally = does === "frees" ? `saved ${count(uses, "prompt")}` : `asked about ${count(uses, "call")}`;
  const useRows = used.map((call): Line => [[`#${call.id} ${clock(call.at)} `, "dim"], ...callWords(call)]);
  return [
    ...wrap([[text, "bold"]], width),
    ...field("Origin", [[[origin, by, when].filter(Boolean).join(" ")]], width),
    ...firstRows("Uses", [[tally], ...useRows], 0, width),
    ...(detail ? firstRows("Labels", evidence.map(evidenceWords), labels.length, width) : []),
    ...field(
      "Rule",
      [
        [
          [`@${rule} `, "accent"],
          [`${does === "frees" ? "unless" : "check"} ${conditions}`, "dim"],
        ],
      ],
      width,
    ),
  ];
}
