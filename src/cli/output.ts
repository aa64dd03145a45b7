import { visibleJson, visibleLines } from "../base/visible.ts";

/** A result, on stdout. Pass values from agents and servers through `visible` too, or they can start new lines. */
export function print(text: string): void {
  process.stdout.write(`${visibleLines(text)}\n`);
}

/** A message, on stderr. */
export function say(text: string): void {
  process.stderr.write(`${visibleLines(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${visibleJson(value, 2)}\n`);
}

/** One line of a result that may be long: it waits for a slow reader instead of filling memory. */
export async function printJsonLine(value: unknown): Promise<void> {
  if (process.stdout.write(`${visibleJson(value)}\n`)) return;
  await new Promise((resolve) => process.stdout.once("drain", resolve));
}

/** Times in JSON output are ISO 8601, in UTC. */
export function isoTime(time: number): string {
  return new Date(time).toISOString();
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** Times in plain output are local, to the second. */
export function localTime(time: number): string {
  const shifted = new Date(time - new Date(time).getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 19).replace("T", " ");
}

export function ruleNames(ids: readonly string[]): string {
  return ids.map((id) => `@${id}`).join(" ");
}
