/** Reads what `git status` and `ls` print. Names are relative to the folder that was listed. */

export type GitStanding = "modified" | "untracked" | "ignored";

const CLEAN = /^nothing to commit, working (?:tree|directory) clean/m;
/** Clients put words of their own in place of an empty output. */
const NO_OUTPUT = /^\s*(?:\([\w ]*no (?:output|content)\))?\s*$/i;
const NOT_FOUND = /no such file|not found|cannot |does not exist|denied/i;
const LONG_LISTING = /^-[rwx-]{9}\S*\s+\d+\s+\S+\s+\S+\s+(\S+)\s.* (\S+)$/;

export function saysClean(text: string): boolean {
  return CLEAN.test(text);
}

export function isEmptyOutput(text: string): boolean {
  return NO_OUTPUT.test(text);
}

/** The files and folders in the short or the long form of `git status`. */
export function uncommittedIn(text: string): [name: string, standing: GitStanding][] {
  const section = (title: string): string =>
    new RegExp(String.raw`^${title} files:\n((?:[ \t].*\n?)*)`, "m").exec(text)?.[1] ?? "";
  const lists = [
    [text.matchAll(/^(?:[ MA]M |\tmodified: +)(\S.*)$/gm), "modified"],
    [text.matchAll(/^\?\? (\S.*)$/gm), "untracked"],
    [section("Untracked").matchAll(/^\t(\S.*)$/gm), "untracked"],
    [text.matchAll(/^!! (\S.*)$/gm), "ignored"],
    [section("Ignored").matchAll(/^\t(\S.*)$/gm), "ignored"],
  ] as const;
  return lists.flatMap(([matches, standing]) =>
    [...matches].map(([, name = ""]): [string, GitStanding] => [name.replace(/^"|"$/g, ""), standing]),
  );
}

/** The files in a folder's listing, long or plain, without those shown to be empty. */
export function filesListedIn(text: string): string[] {
  return text.split("\n").flatMap((line) => {
    const [, size, name] = LONG_LISTING.exec(line.trimEnd()) ?? [];
    if (name !== undefined) return /^0B?$/.test(size ?? "") ? [] : [name];
    return /^[^\s/]+$/.test(line.trim()) ? [line.trim()] : [];
  });
}

/** Whether a line gives a file's name with a size, as `ls -l FILE` and `wc FILE` do. */
export function showsSizeOf(text: string, name: string): boolean {
  return text
    .split("\n")
    .some((line) => line.trimEnd().endsWith(` ${name}`) && /\b[1-9]\d*\b/.test(line) && !NOT_FOUND.test(line));
}
