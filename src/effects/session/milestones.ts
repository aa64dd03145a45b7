import type { Call, Note } from "../../base/call.ts";
import { isObject, type Json } from "../../base/json.ts";
import type { Effect } from "../effect.ts";
import { remembering, wordsOf } from "../tools/words.ts";
import type { World } from "../world.ts";

/** What a session remembers of earlier commands, because a person's answer to a later one may depend on it. */

/** The steps that people want to see succeed first, each by the names of its programs, tasks and tools. */
const MILESTONES = {
  tests: /(?:^|[^a-z])(?:tests?|specs?|e2e|(?:py|vi|c|unit|next?)test|jest|mocha|rspec|phpunit|tox|nox)(?:[^a-z]|$)/,
  checks: /(?:^|[^a-z])(?:check|lint|typecheck|verify|validate|tsc|eslint|biome|ruff|mypy|clippy)(?:[^a-z]|$)/,
  build: /(?:^|[^a-z])(?:build|compile)(?:[^a-z]|$)/,
  plan: /(?:^|[^a-z])(?:plan|preview|dry.?run)(?:[^a-z]|$)/,
  backup: /(?:^|[^a-z])(?:backup|snapshot|(?:mysql|mongo)?dump(?:all)?)(?:[^a-z]|$)/,
};
export const MILESTONE_NAMES = Object.keys(MILESTONES) as (keyof typeof MILESTONES)[];
const ANY_MILESTONE = new RegExp(MILESTONE_NAMES.map((name) => MILESTONES[name].source).join("|"));

/** Programs whose first operands name a task. */
const RUNNERS =
  /^(?:npm|pnpm|yarn|bun|deno|make|just|task|cargo|go|mvnw?|gradlew?|dotnet|mix|rake|rails|composer|swift|flutter|bazel|terraform|tofu|pulumi|python[\d.]*)$/;
const READING_TOOL = /^(?:get|list|read|search|describe|show|delete|remove|exit|enter|update)/;

const FAILURE =
  /exit(?:ed with)?[ _](?:code|status):? *[1-9]|\b[1-9]\d* (?:tests? )?(?:failed|failing|failures?|errors?)\b|\b(?:failures?|failed|errors?)"?[:=] *[1-9]|\b(?:FAIL(?:ED|URE)?|ERR!|ERROR)(?![\w-])|^(?:[Ee]rror|fatal)\b|[Ee]xit code:? *[1-9]|\*\*\* |timed out|running in background|command not found/m;
/** A run says how it went at its start or its end. */
const CHARS_READ = 2000;

export function milestonesReached(world: World): string[] {
  return MILESTONE_NAMES.filter((name) => world.note(`!after:${name}`) === true);
}

/** What a call changes before its result is known: a step that runs again has not succeeded yet. */
export function notesOfStart(call: Call, effects: readonly Effect[], world: World): Note[] {
  return milestonesOf(call, effects)
    .filter((name) => world.note(`!after:${name}`) === true)
    .map((name): Note => [`!after:${name}`, false]);
}

export function notesOfEnd(call: Call, effects: readonly Effect[], result: Json, text: string): Note[] {
  const milestones = milestonesOf(call, effects);
  if (milestones.length === 0) return [];
  const ends = text.length > 2 * CHARS_READ ? `${text.slice(0, CHARS_READ)}\n${text.slice(-CHARS_READ)}` : text;
  const isFlagged =
    isObject(result) && (result.isError === true || result.interrupted === true || result.success === false);
  return milestones.map((name) => [`!after:${name}`, !isFlagged && !FAILURE.test(ends)]);
}

function milestonesOf({ tool }: Call, effects: readonly Effect[]): readonly string[] {
  let names = "";
  for (const { kind, command } of effects) {
    if (kind !== "run" || !command?.name || command.name === "test") continue;
    const operands = RUNNERS.test(command.name) ? command.words.slice(0, 3).map(({ text }) => text) : [];
    names += ` ${command.name} ${operands.filter((word) => !/[/\s]/.test(word)).join(" ")}`;
  }
  return names === "" ? milestonesOfTool(tool) : milestonesIn(names);
}

const milestonesOfTool = remembering((tool): readonly string[] => {
  const words = wordsOf(tool).join(" ");
  return READING_TOOL.test(words) ? [] : milestonesIn(words);
});

function milestonesIn(names: string): readonly string[] {
  return ANY_MILESTONE.test(names) ? MILESTONE_NAMES.filter((name) => MILESTONES[name].test(names)) : [];
}
