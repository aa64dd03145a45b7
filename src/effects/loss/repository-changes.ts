import type { Effect } from "../effect.ts";
import type { Stake } from "./stake.ts";

/** What a git command changes: uncommitted files, which branch is current, what branches hold, or the stashes. */
type Part = "files" | "head" | "refs" | "stashes";

const CHANGES: readonly (readonly [program: RegExp, parts: readonly Part[]])[] = [
  [/^git stash (?:pop|apply|branch)$/, ["files", "stashes"]],
  [/^git stash(?! list| show)/, ["stashes"]],
  [/^git (?:checkout|switch)$/, ["head", "stashes"]],
  [/^git (?:restore|clean)$/, ["stashes"]],
  [/^git rm$/, ["files"]],
  [/^git (?:reset|update-ref)$/, ["files", "refs", "stashes"]],
  [/^git (?:branch|tag|remote|push|rebase)/, ["refs"]],
];

/** A survey sees the repository as it is before a call. This tells which findings the call's earlier steps outdate. */
export class RepositoryChanges {
  private readonly changed = new Set<Part>();

  add({ kind, program = "", command }: Effect): void {
    if (kind !== "run" || !program.startsWith("git ")) return;
    const words = command?.words.map(({ text }) => text) ?? [];
    const onlyLists = /^git (?:branch|tag|remote)$/.test(program) && words.slice(1).every(isListingOption);
    const parts = onlyLists ? [] : (CHANGES.find(([pattern]) => pattern.test(program))?.[1] ?? []);
    if (parts.includes("head") && words.some((word) => /^-[BC]$/.test(word))) this.changed.add("refs");
    // Unlike the other resets, a hard one leaves no uncommitted changes behind.
    for (const part of parts) if (part !== "files" || !words.includes("--hard")) this.changed.add(part);
  }

  outdates(stake: Stake): boolean {
    const { changed } = this;
    if (stake.kind === "stash") return changed.has("stashes");
    if (stake.kind !== "commits") return changed.has("files");
    return changed.has("refs") || (changed.has("head") && stake.branches.includes("HEAD"));
  }
}

function isListingOption(word: string): boolean {
  return /^(?:-[avrl]+|--(?:list|all|show-current|(?:no-)?merged))$/.test(word);
}
