import { messageOf } from "../src/base/errors.ts";
import { isObject, type Json } from "../src/base/json.ts";
import { lazyModule } from "../src/base/lazy-module.ts";
import { matchesWildcard } from "../src/base/wildcard.ts";
import { remembering } from "../src/effects/tools/words.ts";
import { given, sequence, toolCall } from "./examples.ts";
import type { Parameter, Predicate } from "./predicate.ts";

const re2 = lazyModule<typeof import("re2js")>("re2js");
const compiled = remembering((pattern) => re2().RE2JS.compile(pattern));

const ARGUMENT: Parameter = { name: "argument" };
const NUMBER: Parameter = {
  name: "number",
  validate: (value) =>
    value.trim() !== "" && Number.isFinite(Number(value)) ? undefined : 'give a number, such as "100"',
};
const PATTERN: Parameter = {
  name: "pattern",
  validate(value) {
    try {
      compiled(value);
      return undefined;
    } catch (error) {
      return `${messageOf(error)}; patterns are RE2, without look-around or back-references`;
    }
  },
};

/** The plain values at a name such as `options.force`. A list stands for each of its items. */
function valuesAt(value: Json | undefined, name: string): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, name));
  if (!isObject(value)) return name === "" && value !== undefined ? [String(value)] : [];
  if (Object.hasOwn(value, name)) return valuesAt(value[name], "");
  const [first = "", ...rest] = name.split(".");
  return Object.hasOwn(value, first) ? valuesAt(value[first], rest.join(".")) : [];
}

/** Caches the answer for each call, since a call may have many effects and an argument may be megabytes long. */
function aboutArgument(holds: (value: string, operand: string) => boolean): Predicate["test"] {
  const answers = new WeakMap<object, Map<string, boolean>>();
  return (_, { call }, [name = "", operand = ""]) => {
    const known = answers.get(call.arguments) ?? new Map<string, boolean>();
    const key = `${name}\0${operand}`;
    const answer = known.get(key) ?? valuesAt(call.arguments, name).some((value) => holds(value, operand));
    answers.set(call.arguments, known.set(key, answer));
    return answer;
  };
}

/** A name with `*` in it is not suggested, since a rule would read it as a wildcard. */
const literally = (name: string): string[] => (name === "" || name.includes("*") ? [] : [name]);

const payment = (amount: Json): ReturnType<typeof toolCall> => toolCall("send_payment", { to: "ann", amount });

export const calls: readonly Predicate[] = [
  {
    name: "tool",
    meaning: "comes from a call to this tool; `*` stands for any run of characters",
    scope: "effect",
    parameters: [{ name: "tool" }],
    examples: { holds: [given("list_*", toolCall("list_issues"))], fails: [given("list", toolCall("list_issues"))] },
    test: (_, { call }, [name = ""]) => matchesWildcard(name, call.tool),
    suggest: (_, { call }) => literally(call.tool),
  },
  {
    name: "server",
    meaning: "comes from a call to this server; `*` stands for any run of characters",
    scope: "effect",
    parameters: [{ name: "server" }],
    examples: { holds: [given("example", toolCall("list_issues"))], fails: [given("github", toolCall("list_issues"))] },
    test: (_, { call }, [name = ""]) => matchesWildcard(name, call.server),
    suggest: (_, { call }) => literally(call.server),
  },
  {
    name: "argument_is",
    meaning: "has an argument with this value; `a.b` names a member, and any item of a list counts",
    scope: "call",
    parameters: [ARGUMENT, { name: "value" }],
    examples: {
      holds: [given(["options.force", "true"], toolCall("sync", { options: { force: true } }))],
      fails: [given(["branch", "main"], toolCall("push_files", { branch: "maintenance" }))],
    },
    test: aboutArgument((value, expected) => value === expected),
  },
  {
    name: "argument_matches",
    meaning: "has an argument in which this RE2 pattern is found",
    scope: "call",
    parameters: [ARGUMENT, PATTERN],
    examples: {
      holds: [given(["to", "@example\\.org$"], toolCall("send_email", { to: ["a@example.com", "b@example.org"] }))],
      fails: [given(["to", "@example\\.org$"], toolCall("send_email", { to: "b@example.org.example.com" }))],
    },
    test: aboutArgument((value, pattern) => compiled(pattern).matcher(value).find()),
  },
  {
    name: "argument_above",
    meaning: "has an argument that is above this number, or that cannot be read as a number",
    scope: "call",
    parameters: [ARGUMENT, NUMBER],
    examples: {
      holds: [given(["amount", "100"], payment(250)), given(["amount", "100"], payment("1,250.00"))],
      fails: [given(["amount", "100"], payment(100)), given(["amount", "100"], payment("99.50"))],
    },
    test: aboutArgument((value, limit) => value !== "null" && !(Number(value) <= Number(limit))),
  },
  {
    name: "calls_per_minute_above",
    meaning: "has called this tool more often than this in the last minute, this call included",
    scope: "session",
    parameters: [NUMBER],
    examples: { holds: [given("1", sequence(payment(1), payment(1)))], fails: [given("1", payment(1))] },
    test: (_, { world }, [limit]) => world.callsLastMinute > Number(limit),
  },
];
