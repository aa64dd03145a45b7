import type { Call, Note } from "../../base/call.ts";
import { isObject } from "../../base/json.ts";
import type { Effect } from "../effect.ts";
import { isSelector } from "../facets/vocabulary.ts";
import { wordIndex } from "../tools/words.ts";
import type { World } from "../world.ts";
import { maskText } from "./secrets.ts";

/** Earlier commands that choose where later ones act: a cluster, an account, a stack, a database or a branch. */

/** Programs that share one selection, and the first words of the variables that they read. */
const FAMILIES = wordIndex({
  kubectl: "kubectl oc helm helmfile flux skaffold kubectx kubens kube kubeconfig",
  terraform: "terraform tofu terragrunt tf",
  aws: "aws cdk sam serverless sls",
  gcloud: "gcloud gsutil bq cloudsdk",
  az: "az azure",
  docker: "docker docker-compose compose",
  psql: "psql dropdb pg_restore pghost pgport pgdatabase pguser",
});

const SELECTS = /^(?:use(?:-context)?|select|switch|set(?:-context)?|activate|link|target)$/;
/** A cloud's own program may point Kubernetes clients at one of its clusters. */
const SELECTS_CLUSTER = /^(?:update-kubeconfig|get-credentials)$/;
const SELECTS_DATABASE =
  /(?<=^|[;"'\n]\s{0,8})(?:use\s+[`\w$-]+(?=\s*;)|set\s+search_path\b[^;"\n]*)|\\c(?:onnect)?\s+\w+/gi;
const EXPORT = /(?<=^|[;&\n] {0,8})export +([A-Z]\w{0,63})=["']?([^\s"';&|]*)/g;
const MAX_SELECTION_CHARS = 200;
const MAX_EXPORTS = 16;

/** The family of a selection that may bear on any program. */
const EVERY_PROGRAM = "";

interface Selection {
  readonly family: string;
  readonly text: string;
}

const familyOf = (name: string): string => FAMILIES.get(name) ?? name;

export function notesOfSelections(call: Call, effects: readonly Effect[], world: World): Note[] {
  const notes = selectionsIn(effects, world).flatMap(({ family, text }): Note[] =>
    family === EVERY_PROGRAM ? [] : [[`!selected:${family}`, text]],
  );
  const { command, cmd } = call.arguments;
  const script = command ?? cmd;
  if (typeof script !== "string" || !script.includes("export ")) return notes;
  const exported = new Map<string, Record<string, string>>();
  for (const [, name = "", value = ""] of [...script.matchAll(EXPORT)].slice(-MAX_EXPORTS)) {
    if (!isSelector(name) && !FAMILIES.has(name.toLowerCase())) continue;
    const family = familyOf(name.toLowerCase().split("_")[0] ?? "");
    const earlier = exported.get(family) ?? Object.fromEntries(exportsOf(family, world).slice(-MAX_EXPORTS));
    exported.set(family, { ...earlier, [name]: maskText(value, world).slice(0, MAX_SELECTION_CHARS) });
  }
  return [...notes, ...[...exported].map(([family, variables]): Note => [`!exported:${family}`, variables])];
}

/** The variables that earlier calls exported for a program. Some clients keep one shell for a whole session. */
export function exportsOf(program: string, world: World): [name: string, value: string][] {
  const noted = world.note(`!exported:${familyOf(program)}`);
  return isObject(noted) ? Object.entries(noted).map(([name, value]) => [name, String(value)]) : [];
}

/** What was last selected for the effect's program, before it in its call or else in the session. */
export function selectionFor(effect: Effect, effects: readonly Effect[], world: World): string | undefined {
  const name = effect.command?.name;
  if (name === undefined) return undefined;
  const family = familyOf(name);
  const noted = world.note(`!selected:${family}`);
  return lastBefore(effect, family, effects, world) ?? (typeof noted === "string" ? noted : undefined);
}

/** The file of settings that the call loaded before the effect, as `source .env.staging` does. */
export function settingsFor(effect: Effect, effects: readonly Effect[], world: World): string | undefined {
  return lastBefore(effect, EVERY_PROGRAM, effects, world);
}

const databases = new WeakMap<Call, string[]>();

/** The statements of a call that switch to another database or schema. They bear on all its SQL effects. */
export function databasesIn(call: Call): string[] {
  const texts = (): string[] =>
    Object.values(call.arguments)
      .flat()
      .filter((one) => typeof one === "string");
  const found = databases.get(call) ?? [...new Set(texts().flatMap((text) => text.match(SELECTS_DATABASE) ?? []))];
  databases.set(call, found);
  return found;
}

function lastBefore(effect: Effect, family: string, effects: readonly Effect[], world: World): string | undefined {
  const found = selectionsIn(effects, world).filter((one) => one.family === family);
  const position = found.length > 0 ? effects.findIndex(({ command }) => command === effect.command) : 0;
  return found.findLast(({ at }) => at < position)?.text;
}

const selections = new WeakMap<readonly Effect[], (Selection & { at: number })[]>();

function selectionsIn(effects: readonly Effect[], world: World): (Selection & { at: number })[] {
  let found = selections.get(effects);
  if (!found) {
    found = effects.flatMap((effect, at) => {
      const selection = selectionIn(effect);
      return selection ? { ...selection, at, text: maskText(selection.text, world).slice(0, MAX_SELECTION_CHARS) } : [];
    });
    selections.set(effects, found);
  }
  return found;
}

function selectionIn({ kind, command, program }: Effect): Selection | undefined {
  if (kind !== "run" || !command?.name || command.name.length > 32) return undefined;
  const { name } = command;
  const whole = (family: string): Selection => ({ family, text: command.words.map(({ text }) => text).join(" ") });
  if (name === "git") {
    if (program !== "git checkout" && program !== "git switch") return undefined;
    const words = command.words.map(({ text }) => text);
    const branch = words.slice(words.indexOf(program.slice(4)) + 1).find((word) => !word.startsWith("-"));
    const namesFiles = words.includes("--") || /\.[a-z]*$/i.test(branch ?? ".");
    return branch === undefined || namesFiles ? undefined : { family: name, text: branch };
  }
  const words = command.words.slice(0, 3).map(({ text }) => text);
  if (name === "source" || name === ".")
    return /\.env\b/.test(words[0] ?? "") ? { family: EVERY_PROGRAM, text: `source ${words[0]}` } : undefined;
  const selectsCluster = /^kube(?:ctx|ns)$/.test(name)
    ? words.length > 0
    : words.some((word) => SELECTS_CLUSTER.test(word));
  if (selectsCluster) return whole("kubectl");
  const at = words.findIndex((word) => SELECTS.test(word));
  if (at < 0 || (words[at] === "set" && !/^(?:config|account|context)$/.test(words[at - 1] ?? ""))) return undefined;
  return whole(familyOf(name));
}
