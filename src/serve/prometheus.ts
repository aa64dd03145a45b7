/** The few kinds of metric that `serve` has, in Prometheus's text format. */

type Labels = Readonly<Record<string, string>>;
export type MetricSample = readonly [labels: Labels, value: number];

function labelText(labels: Labels): string {
  const pairs = Object.entries(labels).map(
    ([name, value]) => `${name}="${value.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`,
  );
  return pairs.length > 0 ? `{${pairs.join(",")}}` : "";
}

function heading(name: string, type: string, help: string): string[] {
  return [`# HELP ${name} ${help}`, `# TYPE ${name} ${type}`];
}

export function family(
  name: string,
  type: "counter" | "gauge",
  help: string,
  samples: readonly MetricSample[],
): string[] {
  return [...heading(name, type, help), ...samples.map(([labels, value]) => `${name}${labelText(labels)} ${value}`)];
}

interface Series {
  readonly labels: Labels;
  /** For each bound, how many values were no larger. */
  readonly buckets: number[];
  sum: number;
  count: number;
}

export class Histogram {
  private readonly series = new Map<string, Series>();

  constructor(
    private readonly name: string,
    private readonly help: string,
    private readonly bounds: readonly number[],
  ) {}

  observe(labels: Labels, value: number): void {
    const key = Object.values(labels).join("\n");
    const series = this.series.get(key) ?? { labels, buckets: this.bounds.map(() => 0), sum: 0, count: 0 };
    this.series.set(key, series);
    for (const [index, bound] of this.bounds.entries()) {
      if (value <= bound) series.buckets[index] = (series.buckets[index] ?? 0) + 1;
    }
    series.sum += value;
    series.count++;
  }

  lines(): string[] {
    const { name, bounds } = this;
    return [
      ...heading(name, "histogram", this.help),
      ...[...this.series.values()].flatMap(({ labels, buckets, sum, count }) => [
        ...[...buckets, count].map(
          (total, index) => `${name}_bucket${labelText({ ...labels, le: String(bounds[index] ?? "+Inf") })} ${total}`,
        ),
        `${name}_sum${labelText(labels)} ${sum}`,
        `${name}_count${labelText(labels)} ${count}`,
      ]),
    ];
  }
}
