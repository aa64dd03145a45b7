import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { FIRST_RELEASE_NAMES } from "../../predicates/first-release.ts";
import { THEMES } from "../../predicates/index.ts";
import { type Library, type Predicate, predicateNamed, SHIPPED_PREFIX } from "../../predicates/predicate.ts";
import { InputError, messageOf } from "../base/errors.ts";
import { isObject } from "../base/json.ts";
import { importUrl } from "../base/lazy-module.ts";
import { NOTHING_ELSE, NOTHING_WIDER } from "../rules/facet-tests.ts";
import { RESERVED_WORDS } from "../rules/tokens.ts";

const SHIPPED: Library = new Map(
  Object.values(THEMES).flatMap((theme) => theme.map((one) => [one.name, one] as const)),
);

const qualified = (name: string): string => SHIPPED_PREFIX + name;

/** What rules call a shipped predicate: `shipped.NAME` if a user's predicate has its name. */
export function shippedName(name: string, library: Library): string {
  return library.has(qualified(name)) ? qualified(name) : name;
}

export function isShipped({ name, test }: Predicate): boolean {
  return predicateNamed(name, SHIPPED)?.test === test;
}

/** The names that a user's predicate and a shipped one both have. */
export function sharedNames(library: Library): string[] {
  return [...SHIPPED.keys()].filter((name) => library.has(qualified(name)));
}

/** The shipped predicates and `more`. Throws `InputError`, naming `source`, if one of those is malformed. */
export function makeLibrary(more: readonly unknown[] = [], source = "predicates"): Library {
  return extend(SHIPPED, more, source);
}

/** The shipped predicates, and those that the user's modules export, alone or in arrays. */
export async function loadLibrary(modules: readonly string[]): Promise<Library> {
  let library = makeLibrary();
  for (const file of modules) {
    const exports: object = await importUrl(pathToFileURL(file).href).catch((error: unknown) => {
      const cause = existsSync(file) ? messageOf(error) : "no such file";
      throw new InputError(`${file}: this predicate module cannot be loaded: ${cause}`);
    });
    const declared = declarationsIn(exports);
    if (declared.length === 0) throw new InputError(`${file}: this module exports no predicate`);
    library = extend(library, declared, file);
  }
  return library;
}

/** A default export, such as that of a CommonJS module, may be an object that holds the predicates. */
function declarationsIn(exports: { default?: unknown }): unknown[] {
  const isDeclaration = (value: unknown): boolean =>
    isObject(value) && ("name" in value || ("test" in value && "scope" in value));
  const gathered = isObject(exports.default) && !isDeclaration(exports.default) ? Object.values(exports.default) : [];
  return [...new Set([...Object.values(exports), ...gathered].flat(2))].filter(isDeclaration);
}

function extend(library: Library, declarations: readonly unknown[], source: string): Library {
  const extended = new Map(library);
  for (const declaration of declarations as readonly Partial<Predicate>[]) {
    const fault = faultOf(declaration, extended);
    if (fault) throw new InputError(`${source}: predicate \`${declaration.name ?? declaration.meaning}\` ${fault}`);
    const predicate = { examples: { holds: [], fails: [] }, ...declaration } as Predicate;
    const shipped = extended.get(predicate.name);
    if (shipped) extended.set(qualified(shipped.name), { ...shipped, name: qualified(shipped.name) });
    extended.set(predicate.name, predicate);
  }
  return extended;
}

function faultOf({ name, meaning, scope, test, parameters }: Partial<Predicate>, library: Library): string | undefined {
  if (typeof name !== "string" || !/^[a-z_][a-z0-9_]*$/.test(name))
    return "needs a name of lower-case letters, digits and `_`";
  const isKeyword = RESERVED_WORDS.has(name) || name === NOTHING_ELSE || name === NOTHING_WIDER;
  const isUsersAlready = library.get(name) !== SHIPPED.get(name);
  if (isKeyword || isUsersAlready || FIRST_RELEASE_NAMES.includes(name)) return "has a name that is taken";
  if (typeof meaning !== "string") return "needs a one-line `meaning`";
  if (scope !== "effect" && scope !== "call" && scope !== "session") return "needs a `scope`: effect, call or session";
  if (typeof test !== "function") return "needs a `test` function";
  if (
    parameters !== undefined &&
    !(Array.isArray(parameters) && parameters.every((one) => isObject(one) && one.name))
  ) {
    return "needs its `parameters` as a list of `{ name }`";
  }
  return undefined;
}
