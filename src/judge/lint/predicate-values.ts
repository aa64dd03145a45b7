import { closest } from "../../base/closest.ts";
import { facetTest } from "../../rules/facet-tests.ts";
import { printLiteral } from "../../rules/print.ts";
import { didYouMean, type Fault } from "../../rules/problem.ts";
import type { Literal } from "../../rules/rule.ts";
import type { Judge } from "../judge.ts";
import { faultOfName, faultOfProgram, faultOfWildcard, type SeenCall } from "./names.ts";

/** Values that a shipped predicate accepts, and that no call has. */
export function faultOfValues(literal: Literal, judge: Judge, seen: readonly SeenCall[]): Fault | undefined {
  const [first = "", second = ""] = literal.arguments;
  switch (literal.predicate) {
    case "true":
      return literal.negated
        ? { message: "`!true` never holds", help: "to switch a rule off, write `false`" }
        : undefined;
    case "tool":
    case "server":
      return faultOfName(literal.predicate, first, seen);
    case "program":
      return faultOfProgram(first, false, judge);
    case "path_under":
      return faultOfPath(first) ?? faultOfFolder(first, literal);
    case "host":
      return faultOfDomain(first);
    case "sql_operation":
      return faultOfVerb(first);
    case "sql_table":
      return faultOfTable(first);
    case "argument_is":
      return faultOfArgument(first) ?? faultOfExactValue(second);
    case "argument_matches":
      return faultOfArgument(first) ?? faultOfExpression(second);
    case "argument_above":
      return faultOfArgument(first);
    default:
      return undefined;
  }
}

/** What is wrong in a path whether or not it is a pattern. */
export function faultOfPath(path: string): Fault | undefined {
  if (/\p{Cc}/u.test(path)) {
    return {
      message: "a backslash in this path is read as an escape, such as `\\t` or `\\n`",
      help: "write `/` instead",
    };
  }
  if (path !== path.trim()) return { message: "this path starts or ends with a space", help: didYouMean(path.trim()) };
  if (/^(?!file:)\w{2,}:\/\//i.test(path)) {
    const help = "`autospec check` shows the facet that holds such an address";
    return { message: "this is an address, and no file has it as its path", help };
  }
  const [variable] = /(?<=^|\/)\$(?!\{?HOME\b|env:)\{?[A-Z_]+\}?(?=\/|$)/.exec(path) ?? [];
  if (variable) {
    const help = "write the path out; it may start with `~`, or be relative to the project";
    return { message: `\`${variable}\` is taken as a folder's name`, help };
  }
  const [list] = /\{[^{}]*,[^{}]*\}|\||[,;:] ?(?=~|(?<!^\w:|^file:)\/)/.exec(path) ?? [];
  const help = 'for several paths, write `path=("~/a/**", "~/b/**")`';
  return list ? { message: `\`${list.trim()}\` is taken as part of one path`, help } : undefined;
}

function faultOfFolder(path: string, literal: Literal): Fault | undefined {
  if (!/[*?]/.test(path)) return undefined;
  const folder = path.replace(/(?:[\\/]\*+(?:\.\*)?)+[\\/]?$/, "") || "/";
  const pattern = path.replaceAll("?", "*").replace(/^(?=\*[^*/][^/]*$)/, "**/");
  const better = /[*?]/.test(folder)
    ? { ...facetTest("path", "=", pattern, `${pattern}/**`), negated: literal.negated }
    : { ...literal, arguments: [folder] };
  return {
    message: "`path_under` takes a folder and no pattern, so this holds on nothing",
    help: `write \`${printLiteral(better)}\``,
  };
}

function faultOfDomain(name: string): Fault | undefined {
  return name.startsWith(".")
    ? { message: "no host starts with a dot", help: `write \`host("${name.slice(1)}")\`, which covers its subdomains` }
    : faultOfWildcard("host", name);
}

const SQL_VERBS = `select insert update delete merge replace upsert create alter drop truncate rename grant revoke copy
  load call do set use show explain analyze vacuum attach detach pragma begin commit rollback`.split(/\s+/);

/** Dialects have more verbs, so only one that is near a common verb is taken for a slip. */
export function faultOfVerb(verb: string): Fault | undefined {
  const word = verb.toLowerCase();
  if (SQL_VERBS.includes(word)) return undefined;
  const near = word.length > 4 ? closest(word, SQL_VERBS) : undefined;
  const meant = SQL_VERBS.find((one) => one === word.split(/[_ ]/)[0]) ?? near;
  return meant ? { message: `no SQL statement has the verb \`${verb}\``, help: didYouMean(meant) } : undefined;
}

export function faultOfTable(table: string): Fault | undefined {
  const bare = table.replace(/["'`[\]]/g, "");
  return bare === table
    ? faultOfWildcard("table", table)
    : { message: "a table is named without its quotes", help: didYouMean(bare) };
}

function faultOfArgument(name: string): Fault | undefined {
  const meant = name
    .trim()
    .replace(/^(?:\$|arguments)\.|^-+/, "")
    .replace(/\[(?:\d*|\*)\]|\.\*(?=\.|$)/g, "");
  if (meant !== "" && meant === name && !/[*|]/.test(name)) return undefined;
  const help = meant === "" || /[*|]/.test(meant) ? "name one argument of the tool" : didYouMean(meant);
  return { message: `\`${name}\` is taken as an argument's very name`, help };
}

function faultOfExactValue(value: string): Fault | undefined {
  if (/^(?:true|false)$/i.test(value) && value !== value.toLowerCase()) {
    return { message: "JSON's `true` and `false` are in lower case", help: didYouMean(value.toLowerCase()) };
  }
  return /[^*:]\*|\*[^*:]|\w\|\w/.test(value)
    ? { message: "`argument_is` compares the very text", help: "for a pattern, use `argument_matches`" }
    : undefined;
}

function faultOfExpression(pattern: string): Fault | undefined {
  const [, body, flags] = /^\/(\^.*|.*\$|.+(?=\/g?i$))\/([gi]*)$/.exec(pattern) ?? [];
  if (body === undefined) return undefined;
  const meant = `${flags?.includes("i") ? "(?i)" : ""}${body}`;
  return { message: "the slashes are taken as part of the pattern", help: didYouMean(meant) };
}
