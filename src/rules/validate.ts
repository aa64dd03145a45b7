import { type Library, predicateNamed } from "../../predicates/predicate.ts";
import { closest } from "../base/closest.ts";
import { FACET_FAMILIES, numberIn, PLAIN_FACETS } from "../effects/facets/facet.ts";
import { UNREADABLE } from "./evaluate.ts";
import { isAboutFacets, isComparison } from "./facet-tests.ts";
import type { ParsedRules } from "./parse.ts";
import { didYouMean, type Fault, type Problem } from "./problem.ts";
import { type Literal, literalsOf } from "./rule.ts";

/** Help for words that other languages have between predicates. */
const CONNECTIVES = new Map([
  ["and", "leave it out: all predicates of a `check` must hold"],
  ["or", "write a rule for each alternative"],
  ["not", "write `!` before the predicate"],
]);

/** What is wrong with rules that parse: repeated ids, unknown predicates and unfit values. */
export function validateRules({ ruleSet, locate }: ParsedRules, library: Library): Problem[] {
  const problems: Problem[] = [];
  const ids = new Set<string>();
  for (const rule of ruleSet.rules) {
    if (rule.id === UNREADABLE) {
      problems.push({
        ...locate(rule),
        message: `@${UNREADABLE} is the id of the guard's built-in rule`,
        help: "rename this one",
      });
    } else if (ids.has(rule.id)) {
      problems.push({ ...locate(rule), message: `there is already a rule @${rule.id}`, help: "rename one of them" });
    }
    ids.add(rule.id);
    for (const literal of literalsOf(rule)) {
      const fault = isAboutFacets(literal) ? faultOfTest(literal) : faultOf(literal, library);
      if (fault) problems.push({ ...locate(literal), ...fault });
    }
  }
  return problems;
}

function faultOfTest(literal: Literal): Fault | undefined {
  const { predicate, arguments: args } = literal;
  if (!isComparison(literal)) return args.length > 0 ? { message: `\`${predicate}\` takes no values` } : undefined;
  const [name = "", value] = args;
  if (!PLAIN_FACETS.includes(name) && !FACET_FAMILIES.some((family) => name.startsWith(`${family}.`))) {
    const meant = closest(name, PLAIN_FACETS) ?? (FACET_FAMILIES.includes(name) ? `${name}.NAME` : undefined);
    return {
      message: `unknown facet \`${name}\``,
      help: didYouMean(meant) ?? "`autospec check` shows a call's facets",
    };
  }
  if (value === undefined) return { message: `\`${name}\` is compared with nothing` };
  const needsNumber = /[<>]/.test(predicate) && numberIn(value) === undefined;
  return needsNumber
    ? { message: `\`${predicate}\` needs a number`, help: `write \`${name}${predicate}100\`` }
    : undefined;
}

function faultOf({ predicate: name, arguments: values }: Literal, library: Library): Fault | undefined {
  const predicate = predicateNamed(name, library);
  if (!predicate && name !== "true" && name !== "false") {
    const help =
      CONNECTIVES.get(name) ?? didYouMean(closest(name, library.keys())) ?? "`autospec predicates` lists them all";
    return { message: `unknown predicate \`${name}\``, help };
  }
  const parameters = predicate?.parameters ?? [];
  if (values.length !== parameters.length) {
    const usage = parameters.length > 0 ? `${name}(${parameters.map((one) => `"${one.name}"`).join(", ")})` : name;
    const wanted = `${parameters.length || "no"} value${parameters.length === 1 ? "" : "s"}`;
    return { message: `\`${name}\` takes ${wanted}, but has ${values.length}`, help: `write \`${usage}\`` };
  }
  for (const [index, parameter] of parameters.entries()) {
    const fault = parameter.validate?.(values[index] ?? "");
    if (fault) return { message: `bad ${parameter.name} for \`${name}\`: ${fault}` };
  }
  return undefined;
}
