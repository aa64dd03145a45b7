/**
 * What a facet says about an effect. It decides how a habit may widen over the facet.
 * - `act`: what is done. Habits never widen over it.
 * - `place`: where it is done, such as `--context`. Widens only among names with one stem.
 * - `target`: to what. Widens to a pattern.
 * - `amount`: how much. Widens up to the largest that was approved.
 * - `amplifier`: makes the act graver, such as `--force`. It may always be left out.
 * - `flag`, `setting`: any other option, without and with a value.
 * - `circumstance`: true of the call, but no part of what it does. `nothing_else` does not look at these.
 */
export type FacetRole = "act" | "place" | "target" | "amount" | "amplifier" | "flag" | "setting" | "circumstance";

export interface Facet {
  readonly role: FacetRole;
  /** Never empty. One that holds a gap could not be worked out, and fits no pattern. */
  readonly values: readonly string[];
}

/** The named values of one effect. */
export type Facets = ReadonlyMap<string, Facet>;

/** The value of an option that takes none. */
export const GIVEN = "true";

/** Stands where a secret was cut out of a value. */
export const CUT_SECRET = "(secret)";

export const PLAIN_FACETS =
  `kind program server tool operation path source host port url_path recipient remote table column
  branch code via project folder selected caller session trait mode`.split(/\s+/);

/** These go on with a dot and a name, as in `option.context`. */
export const FACET_FAMILIES = ["operand", "option", "argument", "query", "variable", "after"];

/** Tells what programs read, such as `AWS_PROFILE` or `TF_VAR_env`, from a script's own variables. */
export function isEnvironmentName(name: string): boolean {
  return /^(?!(?:OLD)?PWD$|IFS$)(?:[A-Z][A-Z\d_]*|[A-Z]{2,}_\w+|npm_config_\w+)$/.test(name);
}

export function numberIn(value: string): number | undefined {
  return /^-?\d+(?:\.\d+)?$/.test(value) ? Number(value) : undefined;
}
