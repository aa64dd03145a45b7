import { wordSet } from "../word-list.ts";

const MAX_NAME_CHARS = 200;
const MAX_REMEMBERED = 2000;

/** The lower-case words of a name in any style: `deleteS3Bucket`, `delete_s3_bucket`, `delete-s3.bucket`. */
export function wordsOf(name: string): string[] {
  return name
    .slice(0, MAX_NAME_CHARS)
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z]{2})/g, "$1$3 $2$4")
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean);
}

/** Good enough to look a noun up in a table. */
export function singular(word: string): string {
  if (word.length <= 3 || !word.endsWith("s") || /(ss|us|is|^alias|^cors|^kubernetes|^postgres|^workos)$/.test(word))
    return word;
  return word
    .replace(/(?<!cook|mov)ies$/, "y")
    .replace(/(ch|sh|ss|x)es$/, (all, end) => (all === "ches" && word.endsWith("aches") ? "che" : end))
    .replace(/([^s])s$/, "$1");
}

/** Turns lists of words by class into the class of each word. */
export function wordIndex<Class extends string>(lists: Readonly<Record<Class, string>>): ReadonlyMap<string, Class> {
  const index = new Map<string, Class>();
  for (const [name, words] of Object.entries(lists) as [Class, string][]) {
    for (const word of wordSet(words)) {
      if (index.has(word)) throw new Error(`\`${word}\` is in both ${index.get(word)} and ${name}`);
      index.set(word, name);
    }
  }
  return index;
}

/** Remembers what names mean. Names come from agents and servers, so the memory is bounded. */
export function remembering<ToolMeaning>(interpret: (name: string) => ToolMeaning): (name: string) => ToolMeaning {
  const known = new Map<string, ToolMeaning>();
  return (name) => {
    if (known.has(name)) return known.get(name) as ToolMeaning;
    if (known.size >= MAX_REMEMBERED) known.clear();
    const meaning = interpret(name);
    if (name.length <= MAX_NAME_CHARS) known.set(name, meaning);
    return meaning;
  };
}
