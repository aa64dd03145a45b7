import { homedir } from "node:os";
import { visible } from "../../base/visible.ts";
import { clientNamed } from "../../clients/locate.ts";
import { withTilde } from "../../effects/paths.ts";
import { portablePath } from "../../judge/disk.ts";
import { UNREADABLE } from "../../rules/evaluate.ts";
import type { CallCounts, ScanCounts } from "../../scan/counts.ts";
import type { HeldGroup, PastHeldCall } from "../../scan/held-groups.ts";
import type { Scan } from "../../scan/scan.ts";
import { count, isoTime, localTime, print, ruleNames } from "../output.ts";
import { printTable } from "../print/table.ts";

const SHOWN_EFFECTS = 2;

export function scanJson({ counts, groups }: Scan): object {
  const time = (at: number | undefined): string | null => (at === undefined ? null : isoTime(at));
  const countsJson = ({ sessions, calls, held, asked, refused, heldSessions }: CallCounts): object => ({
    sessions: sessions.size,
    calls,
    held,
    asked,
    refused,
    heldSessions: heldSessions.size,
  });
  const callJson = (call: PastHeldCall): object => ({ ...call, project: call.project ?? null, at: time(call.at) });
  return {
    ...countsJson(counts.total),
    files: counts.files,
    from: time(counts.from),
    to: time(counts.to),
    damagedLines: counts.skipped.damaged,
    oversizedLines: counts.skipped.oversized,
    unknownCalls: counts.skipped.unknown,
    unreadableFiles: counts.problems.length,
    clients: [...counts.clients].map(([client, own]) => ({ client, ...countsJson(own) })),
    rules: rulesByUse(counts).map(([rule, { held }]) => ({ rule, held })),
    riskiest: groups.riskiest().map(({ example, calls }) => ({ ...callJson(example), calls })),
    recurring: groups.recurring().map(({ calls, declined, habit, example }) => ({
      calls,
      declined,
      habit: habit?.sentence ?? null,
      example: callJson(example),
    })),
  };
}

export function printScan({ counts, groups }: Scan): void {
  const { total, from, to } = counts;
  const days = [...new Set([from, to].flatMap((at) => (at === undefined ? [] : dayOf(at))))].join(" to ");
  print(`Read ${count(total.calls, "call")} in ${count(total.sessions.size, "session")}${days && `, ${days}`}.`);
  if (total.calls === 0) return;
  if (total.held === 0) print("The rules would have let all of them pass.");
  else {
    const acts = `asked about ${count(total.asked, "call")} and refused ${total.refused}`;
    print(`The rules would have ${acts}, in ${count(total.heldSessions.size, "session")}.`);
  }
  if (counts.clients.size > 1) {
    print("");
    printTable([
      ["Client", "Sessions", "Calls", "Asked", "Refused"],
      ...[...counts.clients].map(([name, { sessions, calls, asked, refused }]) => [
        ...[clientNamed(name).title, sessions.size, calls, asked, refused],
      ]),
    ]);
  }
  if (total.held === 0) return;
  print("\nBy rule");
  printTable(
    rulesByUse(counts).map(([rule, { held, because = "" }]) => [
      ...["", held, `@${rule}`, rule === UNREADABLE ? "The guard could not read the call" : because],
    ]),
  );
  print("\nRiskiest");
  for (const { example } of groups.riskiest()) printCall(example.verdict, example, []);
  const recurring = groups.recurring();
  if (recurring.length > 0) print("\nRecurring");
  for (const group of recurring) printCall(`${group.calls}×`, group.example, [prospectOf(group)]);
}

/** What was left out, as sentences. */
export function omissionsOf({ skipped: { damaged, oversized, unknown }, problems }: ScanCounts): string[] {
  return [
    ...problems.map((problem) => `Skipped ${visible(problem)}`),
    ...(damaged > 0 ? [`Skipped ${count(damaged, "damaged line")}.`] : []),
    ...(oversized > 0 ? [`Skipped ${count(oversized, "line")} too long to read.`] : []),
    ...(unknown > 0 ? [`Skipped ${count(unknown, "call")} whose arguments the transcript does not spell out.`] : []),
  ];
}

function rulesByUse({ rules }: ScanCounts) {
  return [...rules].sort(([, a], [, b]) => b.held - a.held);
}

function printCall(mark: string, call: PastHeldCall, more: readonly string[]): void {
  const { tool, gist, effects, rules, at, client, project, declined } = call;
  const facts = [
    at === undefined ? undefined : dayOf(at),
    clientNamed(client).title + (project ? ` in ${withTilde(portablePath(project), portablePath(homedir()))}` : ""),
    ruleNames(rules),
    declined ? "you declined it" : undefined,
  ];
  print(`  ${mark.padEnd(6)} ${visible(`${tool} ${gist}`)}`);
  const lines = [...effects.slice(0, SHOWN_EFFECTS), facts.filter(Boolean).join(" · "), ...more];
  for (const line of lines) print(`         ${visible(line)}`);
}

function prospectOf({ habit, declined }: HeldGroup): string {
  if (habit) return `A habit could allow: ${habit.sentence}`;
  return declined > 0
    ? `No habit is offered, since you declined ${declined} of these`
    : "No habit is offered for these";
}

function dayOf(at: number): string {
  return localTime(at).slice(0, 10);
}
