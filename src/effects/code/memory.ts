import type { Budget } from "./budget.ts";
import type { Declaration } from "./tree.ts";
import { type CallFrame, type CodeValue, either, type Slots } from "./values.ts";

export const blockFrame = (parent: CallFrame): CallFrame => ({ slots: new Map(), parent });
export const functionFrame = (parent?: CallFrame): CallFrame => ({ slots: new Map(), parent, outer: new Set() });

/** The nearest frame that has the variable, or else the outermost. */
export function holderOf(frame: CallFrame, name: string): CallFrame {
  let holder = frame;
  while (holder.parent && !holder.slots.has(name)) holder = holder.parent;
  return holder;
}

export function enclosingFunction(frame: CallFrame): CallFrame {
  let owner = frame;
  while (owner.parent && !owner.outer) owner = owner.parent;
  return owner;
}

/** Writes variables and fields with an undo log, so that each branch can start from the same state. */
export class Memory {
  private readonly trail: { readonly slots: Slots; readonly key: string; readonly old: CodeValue | undefined }[] = [];
  private depth = 0;

  constructor(private readonly budget: Budget) {}

  write(slots: Slots, key: string, value: CodeValue): void {
    if (this.depth > 0) this.trail.push({ slots, key, old: slots.get(key) });
    slots.set(key, value);
  }

  assign(frame: CallFrame, name: string, value: CodeValue, declares: Declaration | undefined): void {
    const owner = declares === "function" ? enclosingFunction(frame) : frame;
    const isOuter = owner.parent && owner.outer?.has(name);
    const holder = isOuter ? holderOf(owner.parent, name) : declares ? owner : holderOf(frame, name);
    this.write(holder.slots, name, value);
  }

  /** Runs each branch, then merges the values that they left in each slot. Says whether a text changed its value. */
  tryEach(ways: readonly (() => unknown)[]): boolean {
    const outcomes = new Map<Slots, Map<string, CodeValue[]>>();
    for (const way of ways) {
      for (const [slots, written] of this.tryAndUndo(way)) {
        const known = outcomes.get(slots) ?? new Map<string, CodeValue[]>();
        outcomes.set(slots, known);
        for (const [key, value] of written) known.get(key)?.push(value) ?? known.set(key, [value]);
      }
    }
    let changedText = false;
    for (const [slots, known] of outcomes) {
      for (const [key, values] of known) {
        const old = slots.get(key);
        changedText ||= old?.kind === "text" || old?.kind === "constant";
        this.write(slots, key, either(old && values.length < ways.length ? [...values, old] : values));
      }
    }
    return changedText;
  }

  private tryAndUndo(way: () => unknown): Map<Slots, Slots> {
    const start = this.trail.length;
    this.depth++;
    way();
    this.depth--;
    const written = new Map<Slots, Slots>();
    this.budget.spend((this.trail.length - start) / 4);
    for (const { slots, key, old } of this.trail.splice(start).reverse()) {
      const last: Slots = written.get(slots) ?? new Map();
      written.set(slots, last);
      if (!last.has(key)) last.set(key, slots.get(key) as CodeValue);
      if (old) slots.set(key, old);
      else slots.delete(key);
    }
    return written;
  }
}
