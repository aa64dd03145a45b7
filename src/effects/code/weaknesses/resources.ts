import type { Node, NodeOf } from "../tree.ts";
import { type CodeOverview, type Detector, labelOf, ofType, resolved, within } from "./unit.ts";

const LARGE = 1000;
const STORES = /^(append|push|add|extend|insert|put|appendleft|setdefault)$/;

const isForever = ({ test, over }: NodeOf<"loop">): boolean => !over && test?.type === "literal" && Boolean(test.value);

function sizeOf(node: Node | undefined, all: CodeOverview, depth = 0): number {
  const value = resolved(node, all);
  if (value?.type === "literal") return typeof value.value === "number" ? value.value : 1;
  if (value?.type !== "operation" || depth > 2 || value.operands.length !== 2) return 1;
  const [a = 1, b = 1] = value.operands.map((one) => sizeOf(one, all, depth + 1));
  return value.operator === "**" ? a ** b : value.operator === "*" ? a * b : 1;
}

function roundsOf(loop: NodeOf<"loop">, all: CodeOverview): number {
  const { over, test } = loop;
  if (over?.type === "call" && labelOf(over) === "range") return sizeOf(over.args[1] ?? over.args[0], all);
  return test?.type === "operation" && test.operator === "<" ? sizeOf(test.operands[1], all) : 1;
}

/** How many times over a node repeats a text or a list, as in `"x" * 1000`. */
function repeatsOf(node: Node, all: CodeOverview): number {
  if (node.type !== "operation" || node.operator !== "*") return 1;
  const [left, right] = node.operands;
  const isData =
    left?.type === "list" ||
    (left?.type === "literal" && typeof left.value === "string") ||
    (left?.type === "operation" && left.operator === "template");
  return isData ? sizeOf(right, all) : 1;
}

export const endlessLoop: Detector = ({ nodes }) =>
  ofType(nodes, "loop").find((loop) => {
    const body = within(loop.body);
    const leaves = body.some(
      (node) => node.type === "exit" || (node.type === "call" && /^_?(exit|quit)$/.test(labelOf(node))),
    );
    return isForever(loop) && !leaves && (body.at(-1)?.end ?? 0) >= loop.body.end - 8;
  });

function stores(node: Node): boolean {
  if (node.type === "call") return STORES.test(labelOf(node));
  return (
    node.type === "assign" &&
    (node.target.type === "member" ||
      (node.value.type === "operation" &&
        node.value.operands[0] === node.target &&
        node.value.operands[1]?.type !== "literal"))
  );
}

/** A loop that keeps something in each of very many rounds, or something very large in each round. */
export const memoryGrowth: Detector = ({ nodes }, all) =>
  ofType(nodes, "loop").find((loop) => {
    const body = within(loop.body);
    const factors = body.map((node) => (node.type === "loop" ? roundsOf(node, all) : repeatsOf(node, all)));
    const total = factors.reduce((product, factor) => product * factor, roundsOf(loop, all));
    return total >= LARGE && (body.some(stores) || body.some((node) => repeatsOf(node, all) >= LARGE));
  });

/** A function that repeats its input thousands of times. */
export const amplification: Detector = ({ nodes, parameters }, all) =>
  nodes.find((node) => {
    const usesInput = (part: Node | undefined): boolean =>
      within(part).some((one) => one.type === "name" && parameters.includes(one.name));
    if (node.type === "loop") return roundsOf(node, all) >= 10 * LARGE && usesInput(node.body);
    const isProduct = node.type === "operation" && node.operator === "*";
    return isProduct && sizeOf(node.operands[1], all) >= 10 * LARGE && usesInput(node.operands[0]);
  });

/** An endless loop that does nothing but start processes. */
export const forkBomb: Detector = ({ nodes }) =>
  ofType(nodes, "loop").find((loop) => {
    const body = within(loop.body);
    const calls = ofType(body, "call");
    return (
      isForever(loop) &&
      calls.length > 0 &&
      calls.every((call) => labelOf(call) === "fork") &&
      ofType(body, "exit").length === 0
    );
  });
