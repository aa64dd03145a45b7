import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { digestOf } from "../../guard/digest.ts";
import { tableOf } from "../fields.ts";
import { type HookEvent, parsedOrText } from "./dialect.ts";

/**
 * For a client that takes `allow` only when it is about to show its prompt: the calls that were just allowed.
 * An entry that is lost, as when two hooks write at once, costs only that prompt.
 */

const VALID_MS = 60_000;

export function addClearance(home: string, event: HookEvent): void {
  const clearances = { ...validClearances(home), [keyOf(event)]: Date.now() + VALID_MS };
  writeFileSync(fileIn(home), JSON.stringify(clearances), { mode: 0o600 });
}

export function hasClearance(home: string, event: HookEvent): boolean {
  return keyOf(event) in validClearances(home);
}

const fileIn = (home: string): string => join(home, "clearances.json");

function keyOf({ sessionId = "", tool, arguments: args }: HookEvent): string {
  return digestOf(sessionId, tool, args);
}

function validClearances(home: string): Record<string, unknown> {
  const all = existsSync(fileIn(home)) ? tableOf(parsedOrText(readFileSync(fileIn(home), "utf8"))) : {};
  return Object.fromEntries(Object.entries(all).filter(([, until]) => Number(until) > Date.now()));
}
