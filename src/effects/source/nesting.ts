import { LIMITS } from "../../base/limits.ts";

const BRACKET = /\$?[({]|[<>]\(|[[\])}]/g;
const PAIRS = ["()", "[]", "{}"];

interface Open {
  /** How deep the pairs that were closed inside it nest. */
  height: number;
  /** How many shell substitutions are open here, itself included. */
  readonly substitutions: number;
}

/**
 * Whether brackets nest past the limit, in any language. It knows no quotes or comments, where a stray bracket is
 * common, so a bracket counts only if it is closed, or if it opens a substitution such as `$(`.
 */
export function nestsTooDeeply(source: string): boolean {
  if (source.length <= 2 * LIMITS.nesting) return false;
  const stacks = new Map<string, Open[]>();
  for (const pair of PAIRS) {
    const stack: Open[] = [];
    for (const bracket of pair) stacks.set(bracket, stack);
  }
  for (const [token] of source.matchAll(BRACKET)) {
    const bracket = token.slice(-1);
    const stack = stacks.get(bracket) ?? [];
    if ("([{".includes(bracket)) {
      const substitutions = (stack.at(-1)?.substitutions ?? 0) + token.length - 1;
      if (substitutions > LIMITS.nesting) return true;
      stack.push({ height: 0, substitutions });
    } else {
      const height = (stack.pop()?.height ?? 0) + 1;
      if (height > LIMITS.nesting) return true;
      const outer = stack.at(-1);
      if (outer) outer.height = Math.max(outer.height, height);
    }
  }
  return false;
}
