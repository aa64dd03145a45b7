/** Splits a table's key or value at white space. */
export function words(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}

export function wordSet(text: string): ReadonlySet<string> {
  return new Set(words(text));
}
