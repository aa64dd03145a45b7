import type { Enforcement } from "../../src/base/call.ts";
import type { Draft } from "../../src/base/editor.ts";
import { messageOf } from "../../src/base/errors.ts";
import type { RuleListing, RuleSummary } from "../../src/review/review.ts";
import { blankPane, Scroller } from "../detail.ts";
import { closing, confirm, type DialogChoice, menu, pager } from "../dialogs.ts";
import { List } from "../list.ts";
import { type Binding, type Host, inside, type Layout, type Pane, type Screen, type Size, split } from "../screen.ts";
import { type Line, type Piece, spread, wrap } from "../text.ts";
import { count, ENFORCEMENTS } from "../views/words.ts";

const COLUMNS = ["fired", "approved", "denied"] as const;

/** Edited rules that are not saved yet. `parent` is the version that they started from. */
interface Edit extends Draft {
  readonly parent: number;
}

/** The active rules. */
export class RulesScreen implements Screen {
  private readonly list = new List<RuleSummary>((rule) => rule.id);
  private readonly scroller = new Scroller();
  private active: RuleListing | undefined;
  /** An edit that could not be saved. The editor opens on it again, so no work is lost. */
  private draft: Edit | undefined;

  constructor(
    private readonly host: Host,
    private readonly showHabits: (rule: string) => void,
  ) {}

  async refresh(): Promise<void> {
    this.active = await this.host.review.rules();
    this.list.set(this.active.rules);
  }

  bindings(): Binding[] {
    const { host, active } = this;
    const rule = this.list.selected;
    if (!active || !rule) return [];
    const change = async (how: { pinned?: boolean; enforce?: Enforcement }, done: string): Promise<string> => {
      const { version } = await host.review.changeRule({ parent: active.version, rule: rule.id, ...how });
      return `@${rule.id} ${done}, in version ${version}`;
    };
    const unpinning = `Unpin @${rule.id}?\nEvolution may then loosen it, and shadow mode no longer enforces it.`;
    const enforcements = Object.entries(ENFORCEMENTS).map(
      ([name, { meaning }]): DialogChoice => ({
        name,
        meaning,
        current: name === rule.enforce,
        choose() {
          const work = (): Promise<string> => change({ enforce: name as Enforcement }, `enforces ${name}`);
          if (!rule.pinned) return host.act(work);
          const question = `@${rule.id} is pinned. Change it from ${rule.enforce} to ${name}?\nIt then ${meaning}.`;
          host.open(confirm(host, "change", question, work));
        },
      }),
    );
    return [
      {
        keys: ["p"],
        label: rule.pinned ? "unpin" : "pin",
        help: "Pin or unpin the rule: evolution never changes a pinned rule",
        changesRules: true,
        run: () =>
          rule.pinned
            ? host.open(confirm(host, "unpin", unpinning, () => change({ pinned: false }, "is no longer pinned")))
            : host.act(() => change({ pinned: true }, "is pinned")),
      },
      {
        keys: ["c"],
        label: "change enforcement",
        help: "Choose what happens when the rule fires",
        changesRules: true,
        run: () => host.open(menu(host, `When @${rule.id} fires`, enforcements)),
      },
      {
        keys: ["e"],
        label: this.draft ? "edit draft" : "edit",
        help: "Edit all rules in $EDITOR",
        changesRules: true,
        run: () => this.edit(active),
      },
      {
        keys: ["h"],
        label: rule.habits > 0 || rule.isHabit ? "habits" : undefined,
        help: "List the rule's habits",
        run: () => this.showHabits(rule.id),
      },
      this.scroller.binding,
      ...this.list.bindings(() => {}),
    ];
  }

  private edit(active: RuleListing): void {
    const { host } = this;
    const { parent, text } = this.draft ?? { parent: active.version, text: active.text };
    host.act(async () => {
      const edited = await host.edit(text, "rules.ar");
      this.discard();
      this.draft = { ...edited, parent };
      const now = await host.review.rules();
      if (edited.text === active.text || edited.text === now.text) return this.discard();
      if (now.version === parent) return this.save(this.draft, now);
      const over = { ...this.draft, parent: now.version };
      const question = `Version ${now.version} became active while you were editing version ${parent}.\nSave yours over it? Its changes would be undone.`;
      host.open(confirm(host, "save", question, () => this.save(over, now)));
      return undefined;
    });
  }

  private async save({ parent, text, file }: Edit, active: RuleListing): Promise<string | undefined> {
    const { host } = this;
    try {
      const { version, warnings } = await host.review.saveRules({ parent, text });
      this.discard();
      if (warnings) host.open(pager(host, [["Saved, with warnings", "warn"]], linesOf(warnings.join("\n\n"))));
      return `Saved as version ${version}`;
    } catch (error) {
      const choices = [
        closing(host, ["e"], "edit again", () => this.edit(active)),
        closing(host, ["x"], "discard the edit", () => host.say(this.discard())),
      ];
      const lines = linesOf(`${messageOf(error)}\n\nYour edit is kept in ${file}`);
      host.open(pager(host, [["Not saved: the active rules stay", "alarm"]], lines, { keys: () => choices }));
      return undefined;
    }
  }

  private discard(): string {
    this.draft?.discard();
    this.draft = undefined;
    return "The rules are unchanged";
  }

  layout(size: Size): Layout {
    const cell = (text: string, column: string): string => text.padStart(Math.max(7, column.length + 1));
    const row = (rule: RuleSummary, width: number): Line => {
      const { word, style } = ENFORCEMENTS[rule.enforce];
      const counts = COLUMNS.map(
        (column): Piece => [cell(rule[column].toLocaleString("en"), column), rule[column] ? undefined : "dim"],
      );
      const name: Line = [`@${rule.id}`, [rule.pinned ? " pinned" : "", "accent"], [habitNote(rule), "dim"]];
      return spread([[word.padEnd(8), style], ...name], counts, width);
    };
    const title: Line = [[this.active ? `Rules of version ${this.active.version}` : "Rules", "bold"]];
    const headings = COLUMNS.map((column) => cell(column, column)).join("");
    const status: Line = [[headings.trimStart(), "dim"]];
    const rules = (room: Size): Pane[] => [{ ...this.list.pane(room, title, row, []), status }];
    return split(size, Math.floor(size.height * 0.4), rules, (room) => this.rulePane(room));
  }

  private rulePane(size: Size): Pane {
    const rule = this.list.selected;
    if (!rule) return blankPane(size);
    const { width } = inside(size);
    const tally = `Fired ${count(rule.fired, "time")}; ${rule.approved} approved, ${rule.denied} denied. It ${ENFORCEMENTS[rule.enforce].meaning}.`;
    return this.scroller.pane(
      rule.id,
      size,
      [[`@${rule.id}`, "bold"]],
      [
        ...rule.text.split("\n").flatMap((line) => sourceLine(line, width)),
        ...(rule.habits > 0
          ? [
              [
                [`and ${count(rule.habits, "habit")}: `, "dim"],
                ["h", "key"],
                [" lists them", "dim"],
              ] as const,
            ]
          : []),
        [],
        ...rule.predicates.flatMap(({ literal, meaning }) => wrap([[literal, "accent"], `  ${meaning}`], width)),
        [],
        ...wrap([[tally, "dim"]], width),
      ],
    );
  }
}

function linesOf(text: string): (width: number) => Line[] {
  return (width) => text.split("\n").flatMap((line) => wrap([line], width));
}

function habitNote({ habits, isHabit }: RuleSummary): string {
  if (isHabit) return " a habit";
  return habits > 0 ? ` ${count(habits, "habit")}` : "";
}

function sourceLine(line: string, width: number): Line[] {
  const [, keyword, rest = ""] = /^(\s*[a-z]+ ?)(.*)$/.exec(line) ?? [];
  return keyword ? wrap([rest], width, [[keyword, "accent"]]) : wrap([[line, "dim"]], width);
}
