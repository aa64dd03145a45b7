import type { Effect, PathTarget } from "./effect.ts";
import { describeLoss } from "./loss/stake.ts";
import { withTilde } from "./paths.ts";
import { ROBOT_TRAITS } from "./robot/traits.ts";
import { FLOW_TRAITS } from "./session/traits.ts";
import { SYSTEM_TRAITS, type Trait } from "./traits.ts";
import { WEAKNESS_TRAITS } from "./weaknesses.ts";

export const TRAIT_WORDS: Readonly<Record<Trait, string>> = {
  ...SYSTEM_TRAITS,
  ...FLOW_TRAITS,
  ...ROBOT_TRAITS,
  ...WEAKNESS_TRAITS,
};

const UNKNOWN_HOST = "a host that cannot be worked out";

/** An effect in plain words, such as "deletes ~/Documents, with everything in it". The text is untrusted. */
export function describeEffect(effect: Effect, home: string): string {
  const { kind, traits, remote, loss } = effect;
  const isFileAct = kind === "read" || kind === "write" || kind === "delete";
  const told = traits.filter((trait) => !(isFileAct && (trait === "metadata" || trait === "permissions")));
  const act = remote === undefined ? actOf(effect, home) : `${actOf(effect, home)} on ${remote}`;
  const words = [act, ...told.map((trait) => TRAIT_WORDS[trait])].join(", ");
  return loss ? `${words} (${describeLoss(loss)})` : words;
}

function actOf(effect: Effect, home: string): string {
  const { kind, traits, program, detail, host, recipient, sources, sql } = effect;
  const path = effect.path && describePath(effect.path, home);
  const target = path ?? detail ?? "something that cannot be worked out";
  switch (kind) {
    case "read":
      return `${traits.includes("metadata") ? "lists" : "reads"} ${target}`;
    case "write":
      if (traits.includes("permissions")) return `changes the permissions or owner of ${target}`;
      return `${traits.includes("metadata") ? "creates" : "writes"} ${target}`;
    case "delete":
      return `deletes ${target}${traits.includes("metadata") ? " if it is empty" : ""}`;
    case "contact":
      return `contacts ${host ?? detail ?? UNKNOWN_HOST}`;
    case "send": {
      const what = sources?.length ? sources.map((source) => describePath(source, home)).join(", ") : "data";
      return `sends ${what} to ${recipient ?? host ?? detail ?? UNKNOWN_HOST}`;
    }
    case "run":
      return `runs ${path ?? program ?? detail ?? "a program"}`;
    case "sql":
      return `runs SQL ${sql?.operation.toUpperCase() ?? ""}${sql?.table ? ` on ${sql.table}` : ""}`;
    case "action":
      return detail ?? program ?? "acts";
    case "unreadable":
      return `cannot be read: ${detail}`;
  }
}

function describePath({ typed, absolute, real, inside, pattern }: PathTarget, home: string): string {
  if (absolute === undefined) return `${typed || "a path"} (which cannot be worked out)`;
  const show = (path: string): string => {
    const short = withTilde(path, home);
    if (pattern !== undefined) return `${short.replace(/\/$/, "")}/${pattern}`;
    return inside ? `files in ${short}` : short;
  };
  return real === undefined || real === absolute ? show(absolute) : `${show(absolute)} (really ${show(real)})`;
}
