import type { TimeLimit } from "../world.ts";
import type { Node } from "./tree.ts";
import type { CodeValue } from "./values.ts";

const CHARS_PER_STEP = 256;
const ITEMS_PER_STEP = 8;
const STEPS_PER_TIME_CHECK = 256;

export class BudgetSpent extends Error {}

/**
 * Keeps the work linear in the size of the source. A function or loop is followed with its actual values until it
 * has used its allowance, and from then on with unknown ones, which takes a single pass.
 */
export class Budget {
  private readonly allowance: number;
  private readonly spentOn = new Map<Node, number>();
  private steps = 0;
  private checkedAt = 0;

  constructor(
    sourceLength: number,
    private readonly timeSlice: TimeLimit | undefined,
  ) {
    this.allowance = Math.min(500 + 10 * sourceLength, 20_000 + sourceLength / 2);
  }

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > 12 * this.allowance) throw new BudgetSpent();
    if (this.steps - this.checkedAt < STEPS_PER_TIME_CHECK) return;
    this.checkedAt = this.steps;
    this.timeSlice?.check();
  }

  /** Charges the steps for one pass over a value. */
  spendOn(value: CodeValue | undefined): void {
    if (value?.kind === "text") this.spend(value.text.length / CHARS_PER_STEP);
    else if (value?.kind === "list") this.spend(value.items.length / ITEMS_PER_STEP);
    else if (value?.kind === "record") this.spend(value.slots.size / ITEMS_PER_STEP);
    else if (value?.kind === "either") for (const option of value.options) this.spendOn(option);
  }

  allows(site: Node): boolean {
    return this.steps < 4 * this.allowance && (this.spentOn.get(site) ?? 0) < this.allowance;
  }

  charge<Result>(site: Node, work: () => Result): Result {
    const before = this.steps;
    const result = work();
    this.spentOn.set(site, (this.spentOn.get(site) ?? 0) + this.steps - before);
    return result;
  }
}
