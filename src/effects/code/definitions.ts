import { type Node, type NodeOf, walk } from "./tree.ts";
import { type CodeValue, type CodeValueOf, record } from "./values.ts";

interface Definition {
  readonly callee: CodeValueOf<"function">;
  /** The code never refers to this function, or defines it inside one that is never called. */
  readonly uncalled: boolean;
}

/** Names under which a runtime or a test runner calls a function by itself. */
const CALLED_IMPLICITLY = /^(__\w+__|constructor|test.*|(set|tear)_?(up|down).*|)$/i;

/** How often code refers to each name, as a variable, a field or a string, other than to define it. */
export type Mentions = ReadonlyMap<string, number>;

export function mentionsIn(root: Node): Mentions {
  const counts = new Map<string, number>();
  const count = (name: string, by: number): unknown => counts.set(name, (counts.get(name) ?? 0) + by);
  walk(root, (node) => {
    if (node.type === "name") count(node.name, 1);
    else if (node.type === "literal" && typeof node.value === "string") count(node.value, 1);
    else if (node.type === "assign" && node.target.type === "name") count(node.target.name, -1);
  });
  return counts;
}

/** The functions that the code defines, so that those which it never calls are read all the same. */
export class DefinedFunctions {
  private readonly waiting = new Map<NodeOf<"function">, Definition>();
  private readonly followed = new Set<Node>();
  /** The functions that the code itself may run. */
  readonly reached = new Set<Node>();

  constructor(private readonly mentions: readonly Mentions[]) {}

  addFunction(callee: CodeValueOf<"function">, uncalled: boolean): void {
    if (this.followed.has(callee.node)) return;
    this.waiting.set(callee.node, { callee, uncalled: uncalled || this.isDormant(callee.node) });
  }

  /** The methods of a class are read with one shared instance, so that what the constructor sets is known in the others. */
  addClass(type: CodeValueOf<"record">, node: NodeOf<"class">, uncalled: boolean): void {
    const self: CodeValue = record([], [type]);
    const unused = node.name !== "" && !this.isMentioned(node.name);
    for (const method of type.slots.values()) {
      if (method.kind !== "function" || !this.waiting.has(method.node)) continue;
      // A base class may call any method.
      const dormant = node.bases.length === 0 && (unused || this.isDormant(method.node));
      this.waiting.set(method.node, { callee: { ...method, self }, uncalled: uncalled || dormant });
    }
  }

  noteInstance(type: CodeValueOf<"record">, self: CodeValue): void {
    for (const method of type.slots.values()) {
      const known = method.kind === "function" ? this.waiting.get(method.node) : undefined;
      if (known) this.waiting.set(known.callee.node, { ...known, callee: { ...known.callee, self } });
    }
  }

  noteCall(node: NodeOf<"function">, uncalled: boolean): void {
    this.followed.add(node);
    this.waiting.delete(node);
    if (!uncalled) this.reached.add(node);
  }

  /** The functions not read yet. Those that nothing refers to come first, as they may call the rest with known values. */
  *remaining(): Generator<Definition> {
    for (const definition of this.waiting.values()) {
      if (!this.isMentioned(definition.callee.node.name)) yield definition;
    }
    yield* this.waiting.values();
  }

  private isMentioned(name: string): boolean {
    return this.mentions.some((counts) => counts.get(name));
  }

  private isDormant({ name, decorators }: NodeOf<"function">): boolean {
    return !this.isMentioned(name) && decorators.length === 0 && !CALLED_IMPLICITLY.test(name);
  }
}
