import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { THEMES } from "../../predicates/index.ts";
import type { Library, Predicate } from "../../predicates/predicate.ts";
import { InputError, messageOf } from "../base/errors.ts";
import { isObject } from "../base/json.ts";
import { RESERVED_WORDS } from "../rules/tokens.ts";

/** The shipped predicates and `more`. Throws `InputError`, naming `source`, if one of those is malformed. */
export function makeLibrary(more: readonly unknown[] = [], source = "predicates"): Library {
  const shipped = Object.values(THEMES).flat();
  return extend(new Map(shipped.map((predicate) => [predicate.name, predicate])), more, source);
}

/** The shipped predicates, and those that the user's modules export, alone or in arrays. */
export async function loadLibrary(modules: readonly string[]): Promise<Library> {
  let library = makeLibrary();
  for (const file of modules) {
    const exports: object = await import(pathToFileURL(file).href).catch((error: unknown) => {
      const cause = existsSync(file) ? messageOf(error) : "no such file";
      throw new InputError(`${file}: this predicate module cannot be loaded: ${cause}`);
    });
    const declared = [...new Set(Object.values(exports).flat())].filter((value) => isObject(value) && "name" in value);
    if (declared.length === 0) throw new InputError(`${file}: this module exports no predicate`);
    library = extend(library, declared, file);
  }
  return library;
}

function extend(library: Library, declarations: readonly unknown[], source: string): Library {
  const extended = new Map(library);
  for (const declaration of declarations as readonly Partial<Predicate>[]) {
    const fault = faultOf(declaration, extended);
    if (fault) throw new InputError(`${source}: predicate \`${declaration.name}\` ${fault}`);
    const predicate = { examples: { holds: [], fails: [] }, ...declaration } as Predicate;
    extended.set(predicate.name, predicate);
  }
  return extended;
}

function faultOf({ name, meaning, scope, test, parameters }: Partial<Predicate>, library: Library): string | undefined {
  if (typeof name !== "string" || !/^[a-z_][a-z0-9_]*$/.test(name))
    return "needs a name of lower-case letters, digits and `_`";
  if (library.has(name) || RESERVED_WORDS.has(name)) return "has a name that is taken";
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
