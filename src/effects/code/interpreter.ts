import { ANY_TEXT } from "../gaps.ts";
import type { Range } from "../scope.ts";
import { type Budget, BudgetSpent } from "./budget.ts";
import type { DefinedFunctions } from "./definitions.ts";
import { type Invoker, Libraries } from "./libraries.ts";
import { blockFrame, enclosingFunction, functionFrame, holderOf, type Memory } from "./memory.ts";
import { operate } from "./operators.ts";
import { Patterns } from "./patterns.ts";
import type { Report } from "./report.ts";
import type { Knowledge } from "./table.ts";
import type { Node, NodeOf } from "./tree.ts";
import {
  type CallFrame,
  type CodeValue,
  type CodeValueOf,
  either,
  itemsOf,
  list,
  optionsOf,
  originOf,
  primitive,
  record,
  type Slots,
  textsOf,
  unknown,
} from "./values.ts";

const MAX_CALL_DEPTH = 100;
const NOTHING = (): void => {};

/**
 * Follows code without running it. No condition is ever decided: every branch is taken, and a variable then holds
 * all that it may.
 */
export class Interpreter implements Invoker {
  private readonly budget: Budget;
  private readonly memory: Memory;
  private readonly libraries: Libraries;
  private readonly patterns: Patterns;

  /** The calls being followed, innermost last, each with what it has returned and yielded. */
  private readonly calls: { readonly node: Node; readonly return: CodeValue[]; readonly yield: CodeValue[] }[] = [];
  private readonly followedBlindly = new Set<Node>();

  constructor(
    private readonly knowledge: Knowledge,
    private readonly report: Report,
    private readonly definitions: DefinedFunctions,
  ) {
    this.budget = report.budget;
    this.memory = report.memory;
    this.libraries = new Libraries(knowledge, report, this);
    this.patterns = new Patterns(this.memory, this.libraries, (node, frame) => this.evaluate(node, frame));
  }

  run(root: Node): void {
    this.evaluate(root, functionFrame());
    const { cwd } = this.report;
    for (const { callee, uncalled } of this.definitions.remaining()) {
      this.report.uncalled = uncalled;
      this.report.cwd = cwd;
      this.enter(callee, [], new Map(), unknown());
    }
  }

  invoke(
    callees: CodeValue,
    args: readonly CodeValue[],
    keywords: Slots,
    range: Range,
    missing?: CodeValue,
  ): CodeValue {
    this.budget.spend(1);
    const results = optionsOf(callees).map((callee) => {
      if (callee.kind === "function") return this.follow(callee, args, keywords, missing);
      if (callee.kind === "external") return this.libraries.call(callee, args, keywords, range);
      if (callee.kind !== "record" || !(callee.isClass || callee.self)) return unknown(originOf([callee, ...args]));
      return callee.self && this.knowledge.language === "python"
        ? callee
        : this.construct(callee, args, keywords, missing);
    });
    return either(results);
  }

  private construct(
    type: CodeValueOf<"record">,
    args: readonly CodeValue[],
    keywords: Slots,
    missing?: CodeValue,
  ): CodeValue {
    const instance = type.self ? type : record([], [type]);
    this.budget.spendOn(type);
    this.definitions.noteInstance(type, instance);
    const setUp = this.libraries.field(instance, "__init__") ?? this.libraries.field(instance, "constructor");
    if (setUp?.kind === "function") this.follow(setUp, args, keywords, missing);
    else {
      // A data class: any field may have come from any argument.
      for (const [name, value] of type.slots)
        if (value.kind !== "function") instance.slots.set(name, either([value, ...args]));
      for (const [name, value] of keywords) instance.slots.set(name, value);
    }
    return instance;
  }

  callBack(callee: CodeValue, argument: CodeValue, range: Range): void {
    this.memory.tryEach([() => this.invoke(callee, [], new Map(), range, argument), NOTHING]);
  }

  private follow(
    callee: CodeValueOf<"function">,
    args: readonly CodeValue[],
    keywords: Slots,
    missing?: CodeValue,
  ): CodeValue {
    const { node } = callee;
    const vague = unknown(originOf([...args, ...keywords.values()]));
    const depth = this.calls.filter((call) => call.node === node).length;
    if (depth > 1) return vague;
    if (this.calls.length >= MAX_CALL_DEPTH) throw new BudgetSpent();
    if (this.budget.allows(node)) return this.budget.charge(node, () => this.enter(callee, args, keywords, missing));
    if (this.followedBlindly.has(node)) return vague;
    this.followedBlindly.add(node);
    return this.enter(callee, [], new Map(), vague);
  }

  private enter(
    callee: CodeValueOf<"function">,
    args: readonly CodeValue[],
    keywords: Slots,
    missing?: CodeValue,
  ): CodeValue {
    const { node, closure, self, owner } = callee;
    this.definitions.noteCall(node, this.report.uncalled);
    const frame = functionFrame(closure);
    if (self) frame.slots.set("this", self);
    if (owner?.isClass) frame.slots.set("super", { ...record([], owner.parents), self });
    const receiver = self && this.knowledge.language === "python" && takesReceiver(node, self) ? [self] : [];
    this.patterns.bindParameters(node.parameters, [...receiver, ...args], keywords, frame, missing);
    const call = { node, return: [], yield: [] };
    this.calls.push(call);
    this.evaluate(node.body, frame);
    this.calls.pop();
    return call.yield.length > 0 ? list(call.yield, false) : either(call.return);
  }

  private evaluate(node: Node, frame: CallFrame): CodeValue {
    this.budget.spend(1);
    const inner = (part: Node): CodeValue => this.evaluate(part, frame);
    switch (node.type) {
      case "literal":
        return primitive(node.value);
      case "name":
        return holderOf(frame, node.name).slots.get(node.name) ?? this.libraries.global(node.name, node);
      case "module":
        return this.libraries.module(node.name, node);
      case "member":
        return node.key.type === "literal" && !node.computed
          ? this.libraries.member(inner(node.object), String(node.key.value), node)
          : this.libraries.item(inner(node.object), inner(node.key), node);
      case "call": {
        const callee = inner(node.callee);
        const { items, exact, slots } = this.gather(node.args, frame);
        return this.invoke(callee, items, slots, node, exact ? undefined : unknown());
      }
      case "operation": {
        const value = operate(node.operator, node.operands.map(inner));
        this.budget.spendOn(value);
        return value;
      }
      case "list": {
        const { items, exact } = this.gather(node.items, frame);
        return list(items, exact);
      }
      case "record":
        return record(this.gather(node.entries, frame).slots);
      case "function": {
        const callee = { kind: "function", node, closure: (frame.isClass && frame.parent) || frame } as const;
        this.definitions.addFunction(callee, this.report.uncalled);
        return callee;
      }
      case "class":
        return this.defineClass(node, frame);
      case "assign": {
        const value = inner(node.value);
        this.patterns.bind(node.target, value, frame, node.declares);
        return value;
      }
      case "branch":
        if (node.subject) inner(node.subject);
        return this.branch(node.arms, frame, node.arms.at(-1)?.test === undefined);
      case "loop":
        return this.loop(node, frame);
      case "try":
        inner(node.body);
        this.branch(node.handlers, frame, false);
        return node.cleanup ? inner(node.cleanup) : unknown();
      case "exit": {
        const value = node.value && inner(node.value);
        if (value && (node.how === "return" || node.how === "yield")) this.calls.at(-1)?.[node.how].push(value);
        return unknown();
      }
      case "outer":
        for (const name of node.names) enclosingFunction(frame).outer?.add(name);
        return unknown();
      case "block": {
        const own = node.scoped ? blockFrame(frame) : frame;
        return node.body.reduce((_last, part) => this.evaluate(part, own), unknown());
      }
      default:
        return inner(node.type === "arm" ? node.body : node.value);
    }
  }

  /** The items and pairs of a list, a record or a call, with spreads expanded. */
  private gather(parts: readonly Node[], frame: CallFrame): { items: CodeValue[]; exact: boolean; slots: Slots } {
    const gathered = { items: [] as CodeValue[], exact: true, slots: new Map<string, CodeValue>() };
    for (const part of parts) {
      const keys = part.type === "pair" ? textsOf(this.evaluate(part.key, frame)) : undefined;
      const value = this.evaluate(part, frame);
      if (keys) for (const key of keys) gathered.slots.set(key, value);
      else if (part.type !== "spread") gathered.items.push(value);
      else if (value.kind === "record") for (const [key, field] of value.slots) gathered.slots.set(key, field);
      else {
        const { items, exact } = itemsOf(value);
        for (const item of items) gathered.items.push(item);
        gathered.exact &&= exact;
        if (value.kind !== "list") gathered.slots.set(ANY_TEXT, value);
      }
      if (part.type === "spread") this.budget.spendOn(value);
    }
    return gathered;
  }

  private defineClass(node: NodeOf<"class">, frame: CallFrame): CodeValue {
    const own = { ...functionFrame(frame), isClass: true };
    const parents = node.bases.map((base) => this.evaluate(base, frame));
    for (const part of node.body) this.evaluate(part, own);

    const type = { ...record(own.slots, parents), isClass: true };

    this.definitions.addClass(type, node, this.report.uncalled);
    return type;
  }

  private branch(arms: readonly NodeOf<"arm">[], frame: CallFrame, exhaustive: boolean): CodeValue {
    const values: CodeValue[] = [];
    for (const { test } of arms) if (test) this.evaluate(test, frame);
    const ways = arms.map(({ test, body }) => () => {
      if (test) this.patterns.narrow(test, frame);
      values.push(this.evaluate(body, frame));
    });
    this.memory.tryEach(exhaustive ? ways : [...ways, NOTHING]);
    return either(values);
  }

  private loop(node: NodeOf<"loop">, outer: CallFrame): CodeValue {
    const over = node.over ? itemsOf(this.evaluate(node.over, outer)) : list([], false);
    const items = over.items.length > 0 ? [...over.items] : [unknown()];
    this.budget.spendOn(over);
    const results: CodeValue[] = [];
    const pass = (item: CodeValue): void => {
      const frame = blockFrame(outer);
      if (node.target) this.patterns.bind(node.target, item, frame, node.declares);
      if (node.test) this.evaluate(node.test, frame);
      results.push(this.evaluate(node.body, frame));
    };
    const passes = (): void => {
      let next = 0;
      while (next < items.length - 1 && this.budget.allows(node))
        this.budget.charge(node, () => pass(items[next++] as CodeValue));
      this.budget.charge(node, () => pass(either(items.slice(next))));
    };
    const exact = over.exact && over.items.length > 0;
    if (exact) passes();
    // A second round, since it may use what the first left in a variable.
    else if (this.memory.tryEach([passes, NOTHING]) && this.budget.allows(node)) this.memory.tryEach([passes, NOTHING]);
    const nests = node.body.type === "loop";
    return list(
      nests ? results.flatMap((one) => itemsOf(one).items) : results,
      exact && !nests && !node.test && results.length === items.length,
    );
  }
}

function takesReceiver({ decorators }: NodeOf<"function">, self: CodeValue): boolean {
  return (
    decorators.includes("classmethod") ||
    (!decorators.includes("staticmethod") && !(self.kind === "record" && self.isClass))
  );
}
