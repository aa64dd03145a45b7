import type { History } from "../../src/review/review.ts";
import { inside, type Pane, type Size } from "../screen.ts";
import { fit, type Line, type Style } from "../text.ts";

const EIGHTHS = " ▁▂▃▄▅▆▇█";
const DAY_MS = 86_400_000;

interface Series {
  readonly name: string;
  readonly values: readonly number[];
  readonly top: number;
  readonly latest: string;
  readonly style: Style;
}

/** F1 with each scored version and prompts on each day, side by side. With one row, each is a sparkline. */
export function chartPane(size: Size, history: History): Pane {
  const { width, height } = inside(size);
  const half = Math.floor(width / 2);
  const [left = [], right = []] = seriesOf(history).map((series) => chart(series, half - 1, height));
  const lines = left.map((line, row) => [...fit(line, half), ...(right[row] ?? [])]);
  return { ...size, title: [["Trend", "bold"]], lines };
}

function seriesOf({ revisions, days }: History): Series[] {
  const scored = revisions.flatMap(({ kind, scores }) => (kind === "version" && scores ? [scores] : [])).reverse();
  const f1 = [...scored.slice(0, 1).map(({ before }) => before.f1), ...scored.map(({ after }) => after.f1)];
  const prompts: number[] = [];
  const first = Date.parse(days[0]?.day ?? "");
  // A day without calls has no record, but it has its place in the chart.
  for (let time = first; time <= Date.now(); time += DAY_MS) {
    prompts.push(days.find(({ day }) => Date.parse(day) === time)?.prompts ?? 0);
  }
  return [
    { name: "F1", values: f1, top: 1, latest: f1.at(-1)?.toFixed(2) ?? "not scored yet", style: "good" },
    {
      name: "Prompts a day",
      values: prompts,
      top: Math.max(1, ...prompts),
      latest: `${prompts.at(-1) ?? 0} today`,
      style: "warn",
    },
  ];
}

function chart({ name, values, top, latest, style }: Series, width: number, height: number): Line[] {
  const bars = (room: number, rows: number): string[] => {
    const shown = values.slice(-Math.max(1, room));
    const thickness = shown.length * 2 <= room ? 2 : 1;
    return Array.from({ length: rows }, (_, row) =>
      shown
        .map((value) => Math.max(1, Math.round((value / top) * rows * 8)) - (rows - 1 - row) * 8)
        .map((eighths) => EIGHTHS.charAt(Math.max(0, Math.min(8, eighths))).repeat(thickness))
        .join(""),
    );
  };
  if (height > 1) return [[[`${name} `, "dim"], latest], ...bars(width, height - 1).map((row): Line => [[row, style]])];
  const [spark = ""] = bars(width - name.length - latest.length - 2, 1);
  return [[[`${name} `, "dim"], [spark && `${spark} `, style], latest]];
}
