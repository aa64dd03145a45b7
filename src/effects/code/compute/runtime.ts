import { ANY_TEXT, hasGaps } from "../../gaps.ts";
import { argument, type Compute, pick, type Selector } from "../table.ts";
import { either, external, itemsOf, list, marked, text, textsOf, unknown, wholeText } from "../values.ts";

const SECRET_NAME = /(SECRET|TOKEN|PASSW(OR)?D|CREDENTIALS?|(API|ACCESS|PRIVATE)_?KEY|DATABASE_URL)($|_)/i;

export const same =
  (selector: Selector): Compute =>
  (call) =>
    argument(call, selector);

export const firstFunction: Compute = (call) => call.args[0];

export const environment: Compute = (call) => external(call.name, {}, marked("environment"));

export const variable: Compute = (call) => {
  const name = wholeText(call.args[0]) ?? "";
  const { world, remote } = call.report.scope;
  if (/^(HOME|USERPROFILE)$/.test(name) && remote === undefined) return text(world.place.home);
  if (/^(TMPDIR|TEMP|TMP)$/.test(name)) return text("/tmp");
  if (name === "PWD") return text(call.report.cwd ?? ANY_TEXT);
  const value = unknown(SECRET_NAME.test(name) ? marked("secret") : undefined);
  return either([value, ...call.args.slice(1, 2)]);
};

/** The command line, after the words that the runtime puts first. */
export const commandLine =
  (...first: string[]): Compute =>
  (call) => {
    const given = call.report.scope.argv.map((word) => (word === undefined ? unknown(marked("input")) : text(word)));
    return list([...first.map((word) => text(word)), ...given]);
  };

export const imported: Compute = (call) =>
  either(textsOf(argument(call, "0 name")).map((name) => (hasGaps(name) ? unknown() : call.moduleNamed(name))));

export const attribute: Compute = (call) => {
  const found = textsOf(argument(call, "1")).map((name) =>
    call.memberOf(call.args[0] ?? unknown(), hasGaps(name) ? "?" : name),
  );
  return either([...found, ...call.args.slice(2)]);
};

/** Calls the function at `position`, or that of a keyword, with the selected arguments. */
export const called =
  (position: number | string, args: Selector): Compute =>
  (call) => {
    const callee =
      position === "this"
        ? call.receiver
        : (call.args[Number(position)] ?? call.keywords.get("target") ?? call.keywords.get("function"));
    const given = pick(call, args);
    const keywords = pick(call, "kwargs");
    return call.invoke(
      callee ?? unknown(),
      given ? itemsOf(given).items : [],
      keywords?.kind === "record" ? keywords.slots : undefined,
    );
  };
