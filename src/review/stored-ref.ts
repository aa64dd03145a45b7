import { InputError } from "../base/errors.ts";
import type { LabelRef } from "../store/records.ts";
import type { Store } from "../store/store.ts";

/**
 * Turns the id that a file gave a trace into the store's. The store's own number comes first, and `others` are then the
 * traces that have it as their file's id. Throws `InputError` if several traces fit equally.
 */
export async function storedRef(store: Store, typed: string): Promise<{ ref: LabelRef; others: LabelRef[] }> {
  const [ref = typed, ...others] = typed.startsWith("trace:")
    ? await store.labels.tracesNamed(typed.slice("trace:".length))
    : [];
  if (ref === typed || others.length === 0) return { ref, others };
  const help = `name one by its number in the store: ${[ref, ...others].slice(0, 10).join(", ")}`;
  throw new InputError(`${others.length + 1} imported traces have that id\nhelp: ${help}`);
}
