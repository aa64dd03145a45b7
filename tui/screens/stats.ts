import type { PeriodCounts, Stats } from "../../src/review/review.ts";
import { Fetched, Scroller } from "../detail.ts";
import { movement } from "../list.ts";
import { type Binding, type Host, inside, type Layout, type Screen, type Size } from "../screen.ts";
import { fit, type Line, type Piece, spread, wrap } from "../text.ts";
import { count } from "../views/words.ts";

const DAY_MS = 86_400_000;
const WEEK = 7;
const PERIODS = [WEEK, 30, 1];
const COLUMNS = ["calls", "asked", "refused", "saved"] as const;
const CELL = 8;
/** Counting reads the whole period's log, so a busy log is not counted again at each call. */
const RECOUNT_MS = 15_000;
/** From this width, the days stand beside the other tables. */
const WIDE = 116;

/** Calls, prompts and refusals of the last days. */
export class StatsScreen implements Screen {
  private readonly stats = new Fetched<Stats>();
  private readonly scroller = new Scroller();
  private days = WEEK;
  private countedAt = 0;

  constructor(private readonly host: Host) {}

  enter(): void {
    this.countedAt = 0;
  }

  async refresh(): Promise<void> {
    if (Date.now() - this.countedAt > RECOUNT_MS) {
      this.countedAt = Date.now();
      this.stats.expire();
    }
    const since = (Math.floor(Date.now() / DAY_MS) - this.days + 1) * DAY_MS;
    await this.stats.load(this.days, () => this.host.review.stats({ since }));
  }

  bindings(): Binding[] {
    const { scroller } = this;
    const next = PERIODS[PERIODS.indexOf(this.days) + 1] ?? WEEK;
    const turn = (): void => {
      this.days = next;
      this.host.refresh();
    };
    return [
      { keys: ["p"], label: periodName(next), help: "Change the period: a week, 30 days or today", run: turn },
      scroller.binding,
      ...movement("the tables", scroller),
    ];
  }

  layout(size: Size): Layout {
    const stats = this.stats.for(this.days);
    const lines = stats ? statsLines(stats, inside(size).width) : [["Counting…"]];
    const title: Line = [[`Stats: ${periodName(this.days)}`, "bold"]];
    return [[{ ...this.scroller.pane(String(this.days), size, title, lines), status: [["days in UTC", "dim"]] }]];
  }
}

function periodName(days: number): string {
  return days === 1 ? "today" : `last ${days} days`;
}

function statsLines({ days, rules, clients, mostAsked, ...total }: Stats, width: number): Line[] {
  const room = width >= WIDE ? Math.floor(width / 2) - 2 : width;
  const summary: Line = [
    [count(total.calls, "call"), "bold"],
    ": ",
    [`${total.asked} asked`, "warn"],
    ", ",
    [`${total.refused} refused`, "bad"],
    ", ",
    [`${count(total.saved, "prompt")} saved by habits`, "good"],
  ];
  const most = Math.max(1, ...days.map(({ asked }) => asked));
  const barWidth = Math.max(0, room - COLUMNS.length * CELL - 8);
  const bar = ({ asked }: PeriodCounts): Piece => ["▇".repeat(Math.ceil((asked / most) * barWidth)), "warn"];
  const topics = mostAsked.map(({ what, asked }) => spread([what], [String(asked)], room));
  const left = [
    ...table(
      "Prompts by day",
      days.map((day) => [[`${day.day.slice(5)} `, bar(day)], day]),
      room,
    ),
    ...(topics.length > 0 ? [[], spread([["Asked most", "bold"]], [["asked", "dim"]], room), ...topics] : []),
  ];
  const right = [
    ...table(
      "By rule",
      rules.map((rule) => [[`@${rule.rule}`], rule]),
      room,
    ),
    ...table(
      "By client",
      clients.map((client) => [[client.client], client]),
      room,
    ),
  ];
  const beside = (row: number): Line => [...fit(left[row] ?? [], width - room), ...(right[row] ?? [])];
  const rows =
    room < width
      ? Array.from({ length: Math.max(left.length, right.length) }, (_, row) => beside(row))
      : [...left, ...right];
  return [...wrap(summary, width), ...rows];
}

/** A blank line, a heading and the rows. Nothing without rows. */
function table(name: string, rows: readonly (readonly [Line, PeriodCounts])[], width: number): Line[] {
  if (rows.length === 0) return [];
  const cells = (tally: PeriodCounts): Line =>
    COLUMNS.map(
      (column): Piece => [tally[column].toLocaleString("en").padStart(CELL), tally[column] ? undefined : "dim"],
    );
  const headings: Line = [[COLUMNS.map((column) => column.padStart(CELL)).join(""), "dim"]];
  return [
    [],
    spread([[name, "bold"]], headings, width),
    ...rows.map(([line, tally]) => spread(line, cells(tally), width)),
  ];
}
