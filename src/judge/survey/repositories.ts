import { existsSync } from "node:fs";
import { posix } from "node:path";
import { isUnder } from "../../effects/paths.ts";
import type { SurveyBudget } from "./budget.ts";
import { type IndexEntry, Repository } from "./repository.ts";

/** A folder that holds only these is empty as far as git is concerned. */
const PLACEHOLDER = /\/\.(?:git(?:keep|ignore)|keep)$/;

/** Caches git's answers for one call, so that a command with many operands starts git only a few times. */
export class Repositories {
  private readonly byFolder = new Map<string, Repository | undefined>();
  private readonly listings = new Map<string, Map<string, IndexEntry>>();

  constructor(readonly budget: SurveyBudget) {}

  /** The innermost repository around a folder. */
  around(folder: string): Repository | undefined {
    if (!this.byFolder.has(folder)) {
      const parent = posix.dirname(folder);
      const above = (): Repository | undefined =>
        parent !== folder && parent.includes("/") ? this.around(parent) : undefined;
      this.byFolder.set(folder, existsSync(`${folder}/.git`) ? new Repository(folder, this.budget) : above());
    }
    return this.byFolder.get(folder);
  }

  entryOf(file: string): IndexEntry | undefined {
    return this.listingAround(posix.dirname(file))?.get(file);
  }

  tracksFilesIn(folder: string): boolean {
    const tracked = [...(this.listingAround(folder)?.keys() ?? [])];
    return tracked.some((file) => isUnder(file, folder) && !PLACEHOLDER.test(file));
  }

  /** The index entries for a folder's top-level ancestor, or for the root's own files. A whole index can be huge. */
  private listingAround(folder: string): Map<string, IndexEntry> | undefined {
    const repository = this.around(folder);
    if (!repository) return undefined;
    const { root } = repository;
    const [, top] = folder.slice(root.length).split("/", 2);
    const key = `${root}/${top ?? ""}`;
    const listing = this.listings.get(key) ?? repository.index(root, [top ? `:(literal)${top}` : ":(glob)*"]);
    this.listings.set(key, listing);
    return listing;
  }
}
