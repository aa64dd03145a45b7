import { isObject, type Json, type JsonObject } from "../../base/json.ts";
import { ANY_TEXT } from "../gaps.ts";
import { namesSecret } from "../session/secret-patterns.ts";
import { maskText } from "../session/secrets.ts";
import type { World } from "../world.ts";
import { CUT_SECRET, type Facet, type FacetRole, GIVEN, numberIn } from "./facet.ts";
import { isAmount, isContent, isIdentifier, isSelector, isText, measureIn, roleOfFlag } from "./vocabulary.ts";

/** Past these, a value counts as unknown, so that no habit frees what nobody could read in a rule. */
const MAX_VALUE_CHARS = 500;
const MAX_VALUES = 64;
const MAX_FACETS = 96;
const MAX_DEPTH = 6;

const MASK = /masked_[a-z]+_[0-9a-f]{16}/g;
const PASSWORD_IN_URL = /(?<=:\/\/[^/\s:@]*:)[^/\s]*(?=@)/g;

export function objectIn(text: string): JsonObject | undefined {
  if (!text.startsWith("{")) return undefined;
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Gathers the facets of one effect, and keeps secrets out of them. */
export class FacetCollector {
  readonly facets = new Map<string, { role: FacetRole; values: string[] }>();

  /** Values that are no facets, but may be all that says what the call acts on. A secret is an unknown value. */
  readonly leftOut: { readonly key: string; readonly value: string }[] = [];

  constructor(private readonly world: World) {}

  add(name: string, role: FacetRole, value: string | undefined): void {
    if (value === undefined) return;
    if (this.facets.size >= MAX_FACETS && !this.facets.has(name)) {
      this.facets.set("code", { role: "target", values: [ANY_TEXT] });
      return;
    }
    const facet = this.facets.get(name) ?? { role, values: [] };
    this.facets.set(name, facet);
    const isTooMuch = value.length > MAX_VALUE_CHARS || facet.values.length >= MAX_VALUES;
    const kept = isTooMuch ? ANY_TEXT : role === "act" || role === "amplifier" ? value : this.withoutSecrets(value);
    if (!facet.values.includes(kept)) facet.values.push(kept);
  }

  /** Adds an option, an argument or a variable. Its role follows from `key`, the last part of its name. */
  addNamed(name: string, key: string, value: string, otherwise: Facet["role"]): void {
    if (value === GIVEN) {
      const role = roleOfFlag(key);
      if (role === "amplifier" || (role && !isText(key) && !namesSecret(key))) this.add(name, role, value);
      return;
    }
    if (namesSecret(key)) this.leftOut.push({ key, value: ANY_TEXT });
    else if (isContent(key)) this.leftOut.push({ key, value });
    if (isText(key) || namesSecret(key)) return;
    const measure = measureIn(key, value);
    if (measure) {
      this.add(name, "amount", measure.number);
      this.add(`${name}.unit`, "act", measure.unit);
      return;
    }
    const isNumber = numberIn(value) !== undefined;
    const role = isSelector(key) ? "place" : isNumber && !isIdentifier(key) ? "amount" : otherwise;
    this.add(name, isNumber && isAmount(key) ? "amount" : role, value);
  }

  /** Adds each plain value inside `value`. A list stands for each of its items. */
  addJson(name: string, key: string, value: Json | undefined, skips: (text: string) => boolean, depth = 0): void {
    if (value === undefined || value === null || value === "") return;
    if (depth > MAX_DEPTH) this.add(name, "target", ANY_TEXT);
    else if (Array.isArray(value)) for (const item of value) this.addJson(name, key, item, skips, depth + 1);
    else if (isObject(value)) {
      for (const [member, part] of Object.entries(value)) {
        this.addJson(`${name}.${this.withoutSecrets(member)}`, member, part, skips, depth + 1);
      }
    } else if (value === false) {
      // Switching off an amplifier changes nothing, but `dry_run: false` or `private: false` does.
      const role = roleOfFlag(key);
      if (role && !/^(?:force|recursive|all|cascade|overwrite|permanent)$/.test(key)) this.add(name, "place", "false");
    } else if (!skips(String(value))) {
      const fields = key === "body" ? objectIn(String(value)) : undefined;
      if (fields) this.addJson(name, key, fields, skips, depth + 1);
      else this.addNamed(name, key, String(value), "target");
    }
  }

  /** A stored call has masks where the live one had secrets, and both must give the same facets. */
  private withoutSecrets(value: string): string {
    if (value.length < 8) return value;
    return maskText(value, this.world).replace(MASK, CUT_SECRET).replace(PASSWORD_IN_URL, CUT_SECRET);
  }
}
