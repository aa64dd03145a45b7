import type { Call } from "../base/call.ts";
import type { Effect } from "../effects/effect.ts";
import { workspaceOf } from "../effects/places.ts";
import { isCredentialPath } from "../effects/sensitive-paths.ts";
import type { World } from "../effects/world.ts";
import type { Judgement } from "../rules/evaluate.ts";

/** Programs that have no option to write a file or to run another program. */
const READERS = new Set(["cat", "head", "tail", "wc", "ls", "grep", "nl", "cut", "stat", "pwd"]);
const SEPARATORS = /^[\s;|&]*$/;
/** What makes a command's words depend on more than its text. */
const EXPANSIONS = /[$`(]/;

/**
 * Whether every effect of a call is covered by a habit or is a plain read inside the project. That no rule fires is not
 * enough: a routine call skips the client's own prompt, which is the only check on hazards that the rules do not know.
 */
export function isRoutine(call: Call, effects: readonly Effect[], judgement: Judgement, world: World): boolean {
  if (judgement.firings.length > 0 || effects.length === 0) return false;
  const habitual = new Set(judgement.excuses.flatMap((excuse) => excuse.effects));
  const isCovered = (effect: Effect): boolean => {
    if (habitual.has(effect)) return true;
    if (effect.kind !== "run") return isPlainRead(effect, world);
    // Running a program is an effect too, beside what that program does.
    const isHabit = [...habitual].some(
      (other) => other.program === effect.program && other.span.start === effect.span.start,
    );
    const isKnown = isHabit || READERS.has(effect.program ?? "");
    return isKnown && effect.traits.length === 0 && startsWithItsName(effect, call);
  };
  return effects.every(isCovered) && leavesNothingOut(effects, call);
}

function isPlainRead({ kind, path, remote, traits }: Effect, world: World): boolean {
  if (kind !== "read" || remote !== undefined || path?.real === undefined) return false;
  // A glob may take in a link that leads out of the project.
  if (path.pattern !== undefined && !traits.includes("metadata")) return false;
  const isPlain = traits.every((trait) => trait === "metadata" || trait === "recursive" || trait === "partial");
  return isPlain && workspaceOf(path.real, world) !== undefined && !isCredentialPath(path, world.place);
}

/** `./cat` and `PATH=. cat` are read as `cat`, but may be any program. */
function startsWithItsName({ program, span }: Effect, call: Call): boolean {
  const [word] = textOf(span.argument, call).slice(span.start, span.end).split(/\s/, 1);
  return word === program?.split(" ", 1)[0];
}

/** An assignment or a function has no effect of its own, and can change what the rest of a script means. */
function leavesNothingOut(effects: readonly Effect[], call: Call): boolean {
  const runs = effects.filter(({ kind }) => kind === "run").map(({ span }) => span);
  const [first] = runs.sort((one, other) => one.start - other.start);
  if (!first) return effects.every(({ program }) => program === undefined);
  const script = textOf(first.argument, call);
  let [rest, position] = ["", 0];
  for (const { argument, start, end } of runs) {
    if (String(argument) !== String(first.argument)) return false;
    rest += script.slice(position, Math.max(position, start));
    position = Math.max(position, end);
  }
  return SEPARATORS.test(rest + script.slice(position)) && !EXPANSIONS.test(script);
}

function textOf([key = "", ...deeper]: Effect["span"]["argument"], call: Call): string {
  const value = call.arguments[key];
  return typeof value === "string" && deeper.length === 0 ? value : "";
}
