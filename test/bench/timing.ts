export const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];
export const median = (values) => quantile(values, 0.5);

/** The milliseconds that each of `count` calls takes, one after the other. */
export async function latencies(call, count) {
  const times = [];
  for (let made = 0; made < count; made++) {
    const start = performance.now();
    await call();
    times.push(performance.now() - start);
  }
  return times;
}

export async function callsPerSecond(callers, count) {
  const each = Math.ceil(count / callers.length);
  const start = performance.now();
  await Promise.all(callers.map((call) => latencies(call, each)));
  return (each * callers.length * 1000) / (performance.now() - start);
}

/** Markdown lines, with all columns but the first set right. */
export function table(header, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  return [line(header), `|---|${"--:|".repeat(header.length - 1)}`, ...rows.map(line)];
}
