import { shell } from "../../../predicates/examples.ts";
import type { Call } from "../../base/call.ts";
import { matchesWildcard } from "../../base/wildcard.ts";
import { facetsOf } from "../../effects/facets/facets.ts";
import { wordsOf } from "../../effects/tools/words.ts";
import { facetTest } from "../../rules/facet-tests.ts";
import { printCheck, printLiteral } from "../../rules/print.ts";
import { didYouMean, type Fault } from "../../rules/problem.ts";
import type { Judge } from "../judge.ts";
import { readExample } from "../traces.ts";

/** Names of tools, servers and programs that no call can have. */

export type SeenCall = Pick<Call, "server" | "tool">;

/** What other guards and clients call their events. Any word that is no event of ours is read as a tool's name. */
const TIMES = /^(?:pre|before|post|after|on)$/;
const EVENT_WORDS = /^(?:actions?|tools?|use|calls?|exec(?:ute|ution)?|run|request|results?|response|state|change)$/;
const EVERY_CALL = /^(?:any|all|always|every|actions?|(?:(?:any|all|every) )?(?:action|tool call|call)s?)$/;

export function faultOfTrigger(tool: string, seen: readonly SeenCall[]): Fault | undefined {
  const words = wordsOf(tool);
  const [first = "", ...rest] = words;
  const isTimed = TIMES.test(first) && rest.every((word) => EVENT_WORDS.test(word));
  const isEvent = isTimed || EVERY_CALL.test(words.join(" ")) || words.join("_") === "state_change";
  if (!isEvent || tool.includes("*") || seen.some((call) => call.tool === tool)) return faultOfName("tool", tool, seen);
  const isLate = /^(?:post|after)$/.test(first) || rest.some((word) => /^res[up]/.test(word));
  const meant = words.includes("change") ? "state_change" : isLate ? "after_action" : "before_action";
  return {
    message: `\`${tool}\` is read as a tool's name, so the rule fires only for a tool that is called so`,
    help: `for every tool, write \`trigger ${meant}\` alone`,
  };
}

/** For a value in which only `*` is special. */
export function faultOfWildcard(what: string, value: string): Fault | undefined {
  const [mark] = /[|,;]/.exec(value) ?? [];
  if (mark) {
    const help = "write a rule or a line for each alternative";
    return { message: `\`${mark}\` is taken as part of the ${what}'s name`, help };
  }
  const [syntax] = /\.\+|^\.\*|[_-]\.\*|^\^|\$$|[?%]|\\[dw.]/.exec(value) ?? [];
  if (syntax) {
    const help = "only `*` is special here, and stands for any run of characters";
    return { message: `\`${syntax}\` is taken as part of the ${what}'s name`, help };
  }
  return value === value.trim()
    ? undefined
    : { message: `no ${what}'s name starts or ends with a space`, help: didYouMean(value.trim()) };
}

export function faultOfName(what: keyof SeenCall, name: string, seen: readonly SeenCall[]): Fault | undefined {
  if (seen.some((call) => matchesWildcard(name, call[what]))) return undefined;
  if (what === "tool" && name === "") return { message: "no tool has an empty name", help: "`*` stands for any tool" };
  const [, permitted] = /^(\w+)\(.*\)$/s.exec(name) ?? [];
  if (permitted) {
    const help = `name only \`${permitted}\` here, and say the rest with \`program\`, \`path_under\` or \`host\``;
    return { message: `the brackets are taken as part of the ${what}'s name`, help };
  }
  const plain = (text: string): string => text.toLowerCase().replace(/[^a-z\d*]/g, "");
  const [, server, tool] = /^mcp__(.+?)(?:__(.+))?$/.exec(name) ?? [];
  const joined = server
    ? { server, tool: tool ?? "*" }
    : seen.find((call) => call.server !== "" && plain(call.server + call.tool) === plain(name));
  if (joined) {
    const both = Object.entries({ server: joined.server, tool: joined.tool }).map(([predicate, value]) => ({
      predicate,
      arguments: [value],
      negated: false,
    }));
    return {
      message: "rules name a server and its tool apart",
      help: `write \`${printCheck(both)}\` in the \`check\``,
    };
  }
  const meant = seen.find((call) => matchesWildcard(plain(name), plain(call[what])))?.[what];
  if (meant) return { message: `no recent call has the ${what} \`${name}\``, help: didYouMean(meant) };
  return faultOfWildcard(what, name);
}

/** Some programs have an effect only with operands. */
const OPERANDS = ["", " a", " a b", " https://example.com"];
/** These have an effect only where their output goes to a file. */
const PRINTERS = ["echo", "printf"];

/**
 * Reads the name as a command, and sees whether any of its effects then has that program.
 * `isFacet`: the name must be the whole of the program, subcommands included.
 */
export function faultOfProgram(name: string, isFacet: boolean, judge: Judge): Fault | undefined {
  if (name.includes("*")) {
    const help = `a name also covers its subcommands; for a pattern, write \`${printLiteral(facetTest("program", "=", name))}\``;
    return isFacet ? faultOfWildcard("program", name) : { message: "`*` is taken as part of the program's name", help };
  }
  const listed = faultOfWildcard("program", name);
  if (listed || PRINTERS.includes(name)) return listed;
  const probes = OPERANDS.map((operands) =>
    readExample(shell(name + operands).events, judge).flatMap((reading) =>
      reading.effects.map((effect) => {
        const facets = facetsOf(effect, reading);
        return { facets, program: isFacet ? facets.get("program")?.values[0] : effect.program };
      }),
    ),
  );
  const programs = probes.flat().flatMap(({ program }) => program ?? []);
  const hasSubcommands = programs.some((program) => program.startsWith(`${name} `));
  if (isFacet && hasSubcommands && !name.includes(" ")) {
    const help = `write \`program("${name}")\`, which covers them`;
    return { message: `this fits \`${name}\` only without a subcommand`, help };
  }
  if (hasSubcommands || programs.includes(name)) return undefined;
  const read = probes.flat().findLast((one) => one.program !== undefined && probes[0]?.includes(one));
  if (!read?.program) {
    const help = 'to look for a word in the command, write `argument_matches("command", "…")`';
    return { message: `\`${name}\` by itself has no effect for a rule to fire on`, help };
  }
  const tests = [...read.facets]
    .filter(([facet]) => /^(?:option\.|operand\.|branch$)/.test(facet))
    .map(([facet, { values }]) => facetTest(facet, "=", ...values));
  const program = { predicate: "program", arguments: [read.program], negated: false };
  return {
    message: `no effect has the program \`${name}\`: a program is a bare name in lower case, with its subcommands`,
    help: `write \`${printCheck([program, ...tests])}\``,
  };
}
