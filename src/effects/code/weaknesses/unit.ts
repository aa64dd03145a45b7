import { type Node, type NodeOf, walk } from "../tree.ts";

/** A function without the functions inside it, or the code outside all functions. */
export interface Unit {
  readonly root: Node;
  readonly name: string;
  readonly parameters: readonly string[];
  /** Outermost first. */
  readonly nodes: readonly Node[];
}

/** How far a check looks into one expression or block, which keeps checks on nested code linear. */
const REACH = 200;

export function unitsOf(root: Node): Unit[] {
  const roots = [root];
  const units: Unit[] = [];
  for (const one of roots) {
    const nodes: Node[] = [];
    walk(one, (node) => (node !== one && node.type === "function" ? !roots.push(node) : nodes.push(node)));
    const parameters =
      one.type === "function" ? one.parameters.map((part) => labelOf(part.type === "assign" ? part.target : part)) : [];
    units.push({ root: one, name: one.type === "function" ? one.name : "", parameters, nodes });
  }
  return units;
}

export function ofType<Type extends Node["type"]>(nodes: readonly Node[], type: Type): NodeOf<Type>[] {
  return nodes.filter((node): node is NodeOf<Type> => node.type === type);
}

/** The nodes of a tree, outermost first, up to `REACH` of them. */
export function within(root: Node | undefined): Node[] {
  const nodes: Node[] = [];
  if (root) walk(root, (node) => nodes.length < REACH && nodes.push(node) > 0);
  return nodes;
}

export const stringOf = (node: Node | undefined): string | undefined =>
  node?.type === "literal" && typeof node.value === "string" ? node.value : undefined;

/** What a node is called: a variable's name, a field's or a key's, or that of the function that it calls. */
export function labelOf(node: Node | undefined): string {
  if (node?.type === "name" || node?.type === "module") return node.name;
  if (node?.type === "member") return stringOf(node.key) ?? labelOf(node.object);
  if (node?.type !== "call") return "";
  const label = labelOf(node.callee);
  if (label === "get") return stringOf(node.args[0]) ?? label;
  const keepsMeaning = /^(lower|upper|strip|encode|decode|trim|toLowerCase|toUpperCase|toString)$/.test(label);
  return keepsMeaning && node.callee.type === "member" ? labelOf(node.callee.object) : label;
}

/** The dotted name of a function, such as `hashlib.sha256`. */
export function pathOf(node: Node): string {
  if (node.type === "call") return pathOf(node.callee);
  return node.type === "member" ? `${labelOf(node.object)}.${labelOf(node)}` : labelOf(node);
}

/** A name as lower-case words between spaces, whether it is `snake_case` or `camelCase`. */
export function wordsOf(name: string): string {
  return name
    .slice(0, 80)
    .replace(/([a-z\d])([A-Z])/g, "$1 $2")
    .replace(/[\W_]+/g, " ")
    .toLowerCase()
    .trim();
}

export const isNamed = (node: Node | undefined, pattern: RegExp): boolean => pattern.test(wordsOf(labelOf(node)));

export const mentions = (root: Node | undefined, pattern: RegExp): boolean =>
  within(root).some(
    (node) =>
      (node.type === "name" || node.type === "member" || (node.type === "call" && labelOf(node.callee) === "get")) &&
      isNamed(node, pattern),
  );

/** Finds one place in a unit that has a weakness. `all` are the units of the whole code. */
export type Detector = (unit: Unit, all: CodeOverview) => Node | undefined;

/** What detectors need to know of the code as a whole. */
export interface CodeOverview {
  /** How often each name is read or called. */
  readonly uses: ReadonlyMap<string, number>;
  /** The last value that each variable is given. */
  readonly values: ReadonlyMap<string, Node>;
}

export function overview(units: readonly Unit[]): CodeOverview {
  const uses = new Map<string, number>();
  const values = new Map<string, Node>();
  const count = (name: string, by: number): unknown => uses.set(name, (uses.get(name) ?? 0) + by);
  for (const node of units.flatMap((unit) => unit.nodes)) {
    if (node.type === "name" || node.type === "member") count(labelOf(node), 1);
    if (node.type !== "assign") continue;
    count(labelOf(node.target), -1);
    values.set(labelOf(node.target), node.value);
  }
  return { uses, values };
}

/** The node itself, or for a variable the value that it is given. */
export function resolved(node: Node | undefined, { values }: CodeOverview): Node | undefined {
  return node?.type === "name" ? (values.get(node.name) ?? node) : node;
}
