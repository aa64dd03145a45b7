import type { Call } from "../../base/call.ts";
import type { Effect, PathTarget } from "../effect.ts";
import { ANY_TEXT, hasGaps } from "../gaps.ts";
import { isLoopback } from "../hosts.ts";
import { resolvePath, withTilde } from "../paths.ts";
import { milestonesReached } from "../session/milestones.ts";
import { databasesIn, exportsOf, selectionFor, settingsFor } from "../session/selections.ts";
import { wordsOf } from "../tools/words.ts";
import type { World } from "../world.ts";
import { FacetCollector } from "./collector.ts";
import type { Facets } from "./facet.ts";
import { addFileWords, addSurroundings, addWords, folderOption, inputOf, textOf } from "./from-command.ts";
import {
  isContent,
  isSelector,
  isSharedBranch,
  meansEverything,
  namesProduction,
  OWN_SERVERS,
  PROGRAM_ALIASES,
} from "./vocabulary.ts";

/** A call with all its effects, in its context. */
export interface ReadCall {
  readonly call: Call;
  readonly effects: readonly Effect[];
  readonly world: World;
}

/** Arguments of a tool that runs code, which say where it starts or how its output comes back. */
const RUN_DETAIL =
  /^(?:cwd|work_?dir|working_?dir\w*|dir(?:ectory|_path)?|\w*background|yield\w+|max_output\w+|login)$/i;
/** Acts whose content is a definition that takes effect, and no text for people. */
const APPLYING_TRAITS: readonly string[] = ["changes_infrastructure", "changes_access", "changes_system", "persists"];
const NARROWING_TRAITS: readonly string[] = ["append", "metadata"];

const known = new WeakMap<Effect, { readonly world: World; readonly facets: Facets }>();

/** The named values of an effect: what is done, to what, where, how much and after what. */
export function facetsOf(effect: Effect, read: ReadCall): Facets {
  const cached = known.get(effect);
  if (cached?.world === read.world) return cached.facets;
  const collector = new FacetCollector(read.world);
  const isOnFile = effect.path !== undefined && /^(?:read|write|delete)$/.test(effect.kind);
  addAct(collector, effect, read, isOnFile);
  addTargets(collector, effect, read);
  if (effect.command) (isOnFile ? addFileWords : addWords)(collector, effect, effect.command);
  if (effect.command && (!isOnFile || effect.remote !== undefined)) addSurroundings(collector, effect.command);
  addArguments(collector, effect, read, isOnFile);
  if (!isOnFile) {
    addHiddenTargets(collector, effect, read);
    addSelections(collector, effect, read);
  }
  addCircumstances(collector, effect, read, isOnFile);
  addTraits(collector, effect, isOnFile);
  known.set(effect, { world: read.world, facets: collector.facets });
  return collector.facets;
}

/** For an effect on a file the program or tool is only a circumstance, since any of them does the same to it. */
function addAct(collector: FacetCollector, effect: Effect, { call }: ReadCall, isOnFile: boolean): void {
  const role = isOnFile ? "circumstance" : "act";
  const { program, command, sql } = effect;
  collector.add("kind", "act", effect.kind);
  collector.add("operation", "act", sql?.operation);
  const name = program ?? (command && (command.name ?? ANY_TEXT));
  collector.add("program", role, name && (PROGRAM_ALIASES.get(name) ?? name));
  if (!command) collector.add("tool", role, call.tool);
  if (call.server !== "" && !OWN_SERVERS.has(call.server)) collector.add("server", role, call.server);
}

function addTargets(collector: FacetCollector, effect: Effect, read: ReadCall): void {
  const { home } = read.world.place;
  const { kind, path, sources = [], sql, traits } = effect;
  if (path) collector.add("path", "target", pathValue(path, effect, home));
  else if (kind === "delete" && effect.detail === undefined) collector.add("path", "target", ANY_TEXT);
  if (kind === "send") for (const source of sources) collector.add("source", "target", pathValue(source, effect, home));
  collector.add("recipient", "target", effect.recipient?.toLowerCase());
  collector.add("remote", "place", effect.remote);
  collector.add("table", "target", sql?.table?.toLowerCase());
  addAddress(collector, effect);
  if (kind === "run" && traits.includes("downloaded")) {
    // What a download does depends on where it came from.
    const fetches = read.effects.filter((one) => one.kind === "contact" || one.kind === "send");
    for (const fetch of fetches) addAddress(collector, fetch);
    if (fetches.length === 0) collector.add("host", "target", ANY_TEXT);
  } else if (traits.includes("dynamic")) collector.add("code", "target", ANY_TEXT);

  const text = sourceText(effect, read.call);
  if (sql) {
    for (const [, column] of text.matchAll(
      /\bdrop\s+(?:column|constraint)\s+(?:if\s+exists\s+)?(\S+?);?(?=\s|,|$)/gi,
    )) {
      collector.add("column", "target", column);
    }
    const assignments = sql.operation === "update" ? (/\bset\b(.*)/is.exec(text)?.[1] ?? "") : "";
    for (const [, column] of assignments.matchAll(/(?:^|,)\s*["`]?([\w.]+)["`]?\s*=/g)) {
      collector.add("column", "target", column?.toLowerCase());
    }
    if (/\bcascade\b/i.test(text)) collector.add("trait", "amplifier", "cascade");
  }
  const isOwnWords = effect.program === undefined || effect.program.split(" ")[0] === effect.command?.name;
  const hasTarget = ["path", "host", "table", "recipient"].some((name) => collector.facets.has(name));
  // Nothing else says what such a statement or such a call of a function acts on.
  if (!hasTarget && (sql || !isOwnWords)) collector.add("code", "target", text.trim() || ANY_TEXT);
}

/** Adds what a call acts on, where that is its input, or stands under a name that is otherwise left out. */
function addHiddenTargets(collector: FacetCollector, effect: Effect, { call, world }: ReadCall): void {
  const { kind, command, program, traits } = effect;
  const input = kind === "run" && command && !traits.includes("downloaded") ? inputOf(command) : undefined;
  if (input?.sources && !input.downloaded) {
    for (const source of input.sources) collector.add("source", "target", pathValue(source, effect, world.place.home));
  } else if (input) collector.add("code", "target", textOf(input).trim());

  const hasTarget = [...collector.facets.values()].some(({ role }) => role === "target");
  const act = wordsOf(program ?? call.tool);
  for (const { key, value } of collector.leftOut) {
    const isTarget = isContent(key)
      ? traits.includes("destroys") || (!hasTarget && traits.some((trait) => APPLYING_TRAITS.includes(trait)))
      : !hasTarget && act.includes(wordsOf(key).at(-1) ?? "");
    if (isTarget) collector.add("code", "target", value);
  }
}

function addSelections(collector: FacetCollector, effect: Effect, { call, effects, world }: ReadCall): void {
  const { command, program, sql } = effect;
  for (const database of sql ? databasesIn(call) : []) collector.add("selected", "place", database);
  if (command?.name === undefined) return;
  collector.add("selected", "place", settingsFor(effect, effects, world));
  for (const [name, value] of exportsOf(command.name, world)) {
    if (!collector.facets.has(`variable.${name}`)) collector.addNamed(`variable.${name}`, name, value, "place");
  }
  const selection = selectionFor(effect, effects, world);
  if (command.name !== "git") collector.add("selected", "place", selection);
  // Topic branches come and go, so only a shared one is told from "whichever is checked out".
  else if (program === "git push" && selection !== undefined && isSharedBranch(selection)) {
    const branches = collector.facets.get("branch")?.values ?? ["HEAD"];
    if (branches.includes("HEAD")) collector.add("branch", "target", selection);
  }
}

function addAddress(collector: FacetCollector, { kind, host, url, recipient, program }: Effect): void {
  const isUnknown = (kind === "send" || kind === "contact") && recipient === undefined && program !== undefined;
  collector.add("host", "target", host ?? (isUnknown && url !== undefined ? ANY_TEXT : undefined));
  if (url === undefined || !URL.canParse(url)) return;
  const { port, pathname, searchParams } = new URL(url);
  collector.add("port", "place", port || undefined);
  collector.add("url_path", "target", url.split(/[?#]/)[0]?.includes("…") ? ANY_TEXT : pathname);
  for (const [key, value] of searchParams) collector.addNamed(`query.${key}`, key, value, "target");
}

function pathValue({ typed, absolute, real, inside, pattern }: PathTarget, { remote }: Effect, home: string): string {
  const place = real ?? absolute ?? (remote === undefined || typed.includes("$") ? ANY_TEXT : typed);
  const shown = remote === undefined ? withTilde(place, home) : place;
  return inside ? `${shown.replace(/\/$/, "")}/${pattern ?? "**"}` : shown;
}

function addArguments(collector: FacetCollector, effect: Effect, { call, effects }: ReadCall, isOnFile: boolean): void {
  const isFromCode = effect.command !== undefined || effect.program !== undefined || effect.sql !== undefined;
  let siblings: Set<string | undefined> | undefined;
  // Each file and recipient of a call has an effect of its own, which is judged by itself.
  const isSpokenFor = (text: string): boolean => {
    siblings ??= targetsOfKind(effects, effect.kind);
    return siblings.has(text);
  };
  for (const [key, value] of Object.entries(call.arguments)) {
    if (isFromCode && (key === effect.span.argument[0] || RUN_DETAIL.test(key))) continue;
    if (isOnFile && !isSelector(key) && !/^(?:branch|ref)$/.test(key)) continue;
    collector.addJson(`argument.${key}`, key, value, isSpokenFor);
  }
}

const targets = new WeakMap<readonly Effect[], Map<string, Set<string | undefined>>>();

function targetsOfKind(effects: readonly Effect[], kind: string): Set<string | undefined> {
  const byKind = targets.get(effects) ?? new Map<string, Set<string | undefined>>();
  targets.set(effects, byKind);
  const found =
    byKind.get(kind) ??
    new Set(
      effects
        .filter((effect) => effect.kind === kind)
        .flatMap(({ path, url, recipient, sources = [] }) => [
          path?.typed,
          url,
          recipient,
          ...sources.map((one) => one.typed),
        ]),
    );
  byKind.set(kind, found);
  return found;
}

function addTraits(
  collector: FacetCollector,
  { traits, program, path, sources = [] }: Effect,
  isOnFile: boolean,
): void {
  const named = [...collector.facets].filter(
    ([name, { role }]) => name !== "project" && role !== "act" && role !== "circumstance",
  );
  const inProduction = named.some(([name, { values }]) =>
    values.some(name === "branch" || program === "git branch" ? isSharedBranch : namesProduction),
  );
  if (inProduction) collector.add("trait", "amplifier", "production");
  if (named.some(([, { values }]) => values.some(meansEverything))) collector.add("trait", "amplifier", "everything");
  if (path?.inside || sources.some((source) => source.inside)) collector.add("trait", "amplifier", "glob");
  for (const trait of traits) {
    if (NARROWING_TRAITS.includes(trait)) collector.add("mode", "circumstance", trait);
    // `rm -f` deletes no more than `rm` does.
    else if (!(isOnFile && trait === "forced")) collector.add("trait", "amplifier", trait);
  }
}

function addCircumstances(collector: FacetCollector, effect: Effect, read: ReadCall, isOnFile: boolean): void {
  const { world } = read;
  const { workspace, home, cwd: start } = world.place;
  const project = workspace[0] ?? start;
  const role = namesItsPlace(collector.facets, isOnFile) ? "circumstance" : "place";
  collector.add("project", role, withTilde(project, home));
  const entered = effect.cwd === undefined ? start : effect.cwd;
  const given = effect.command && !isOnFile ? folderOption(effect.command) : undefined;
  const from = { world, cwd: entered, remote: effect.remote };
  const cwd = given === undefined ? entered : hasGaps(given) ? null : (resolvePath(given, from).absolute ?? null);
  if (cwd !== project && effect.remote === undefined) {
    collector.add("folder", role, cwd === null ? ANY_TEXT : withTilde(cwd, home));
  } else if (effect.remote !== undefined) collector.add("folder", role, cwd ?? given);
  collector.add("caller", "act", world.caller);
  collector.add("session", "circumstance", world.session);
  if (isOnFile) return;
  for (const milestone of milestonesReached(world)) collector.add(`after.${milestone}`, "circumstance", "passed");
}

/** Whether the target is the same from any project, as an absolute path or a URL is. */
function namesItsPlace(facets: Facets, isOnFile: boolean): boolean {
  const valuesOf = (name: string): readonly string[] => facets.get(name)?.values ?? [];
  if (isOnFile) return !valuesOf("path").some(hasGaps);
  if (facets.has("url_path")) return !valuesOf("host").some(isLoopback);
  return [...facets].some(([name, { values }]) => name.startsWith("operand.") && /^\w+:\/\//.test(values[0] ?? ""));
}

function sourceText({ span }: Effect, call: Call): string {
  const value = span.argument.reduce<unknown>((part, key) => (part as Record<string, unknown>)?.[key], call.arguments);
  return typeof value === "string" ? value.slice(span.start, span.end) : "";
}
