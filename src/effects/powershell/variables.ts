import { covers, either, type Item, NOTHING, unknownFrom } from "./items.ts";

interface Cell {
  readonly value: Item;
  /** The clock at the oldest assignment that the value may come from. A loop uses it to tell its inputs. */
  readonly since: number;
}

/** Turns of a loop that are followed exactly, before what keeps changing is taken as unknown. */
const EXACT_TURNS = 2;

/**
 * The variables of a script, each with every value that it may have. A branch is run and then undone from a journal,
 * so the work grows with the number of assignments and not with the number of paths through the script.
 */
export class Variables {
  /** Counts the changes to arrays and tables, which keep what they held before. */
  mutations = 0;
  private readonly cells = new Map<string, Cell>();
  private readonly journal: (readonly [name: string, before: Cell | undefined])[] = [];
  private readonly reads: (readonly [name: string, since: number])[] = [];
  private clock = 0;

  /** `preset` gives the value of a variable that the script has not set, if every shell has one. */
  constructor(
    private readonly preset: (name: string) => Item | undefined,
    private readonly spend: (work: number) => void,
  ) {}

  get(name: string): Item | undefined {
    const cell = this.cells.get(name);
    this.reads.push([name, cell?.since ?? 0]);
    return cell?.value ?? this.preset(name);
  }

  set(name: string, value: Item, since = ++this.clock): void {
    this.journal.push([name, this.cells.get(name)]);
    this.cells.set(name, { value, since });
  }

  /** Runs `body`, and gives the variables that it names through `own` their values back. */
  scoped<Result>(body: (own: (name: string) => void) => Result): Result {
    const outer = new Map<string, Cell | undefined>();
    const result = body((name) => {
      if (!outer.has(name)) outer.set(name, this.cells.get(name));
    });
    for (const [name, cell] of outer) {
      this.journal.push([name, this.cells.get(name)]);
      this.restore(name, cell);
    }
    return result;
  }

  /** Runs each branch from the present state, and goes on as if any one of them had run. */
  oneOf(branches: readonly (() => Item)[]): Item {
    const ends = new Map<string, Cell[]>();
    const outputs = branches.map((branch) => {
      const mark = this.journal.length;
      const output = branch();
      for (const [name, [before]] of this.historySince(mark)) {
        const cell = this.cells.get(name);
        if (cell && !ends.get(name)?.push(cell)) ends.set(name, [cell]);
        this.restore(name, before);
      }
      this.journal.length = mark;
      return output;
    });
    for (const [name, cells] of ends) {
      const untouched = this.cells.get(name) ?? { value: this.preset(name) ?? NOTHING, since: 0 };
      this.merge(name, cells.length < branches.length ? [untouched, ...cells] : cells);
    }
    return either(outputs);
  }

  maybe(branch: () => Item): Item {
    return this.oneOf([branch, () => NOTHING]);
  }

  /** Runs `body`. If it may have been left early, each variable may keep any value that it had on the way. */
  interruptible(body: () => Item, wasLeftEarly: () => boolean): Item {
    const mark = this.journal.length;
    const output = body();
    if (!wasLeftEarly()) return output;
    for (const [name, history] of this.historySince(mark)) {
      const last = this.cells.get(name);
      const preset = history[0] ? undefined : this.preset(name);
      const cells = [preset && { value: preset, since: 0 }, ...history, last].filter((cell) => cell !== undefined);
      if (last) this.merge(name, cells);
    }
    return output;
  }

  /** Follows a loop until no turn changes what the next one reads. */
  repeat(turn: () => Item): Item[] {
    const outputs: Item[] = [];
    for (let count = 1; ; count++) {
      const { clock, mutations } = this;
      const [mark, firstRead] = [this.journal.length, this.reads.length];
      outputs.push(this.maybe(turn));
      this.spend(this.reads.length - firstRead);
      const inputs = new Set(this.reads.slice(firstRead).flatMap(([name, since]) => (since <= clock ? [name] : [])));
      const changed = [...this.historySince(mark)].filter(
        ([name, [before]]) => inputs.has(name) && !covers(before?.value ?? NOTHING, this.get(name) ?? NOTHING),
      );
      if (count > EXACT_TURNS || (changed.length === 0 && mutations === this.mutations)) return outputs;
      if (count < EXACT_TURNS) continue;
      for (const [name] of changed) {
        const value = this.get(name) ?? NOTHING;
        this.set(name, either([value, unknownFrom([value])]), 0);
      }
    }
  }

  private merge(name: string, cells: readonly Cell[]): void {
    const since = cells.reduce((oldest, cell) => Math.min(oldest, cell.since), this.clock);
    const value = either(cells.map((cell) => cell.value));
    this.spend(value.size ?? 1);
    this.set(name, value, since);
  }

  /** What each variable held before each of its assignments since `mark`. */
  private historySince(mark: number): Map<string, (Cell | undefined)[]> {
    const history = new Map<string, (Cell | undefined)[]>();
    this.spend(this.journal.length - mark);
    for (const [name, before] of this.journal.slice(mark)) {
      if (!history.get(name)?.push(before)) history.set(name, [before]);
    }
    return history;
  }

  private restore(name: string, cell: Cell | undefined): void {
    if (cell) this.cells.set(name, cell);
    else this.cells.delete(name);
  }
}
