import { hasGaps } from "../gaps.ts";
import { UNKNOWN } from "../programs/value.ts";
import { collected, either, elementsOf, type Item, NOTHING } from "./items.ts";
import { writeVariable } from "./names.ts";
import { asPath } from "./paths.ts";
import { inEachLocation, LOCATION, type PipeContext, type Runspace } from "./runspace.ts";
import type { SyntaxOf } from "./syntax/tree.ts";

export function runChain(runspace: Runspace, { links, operators }: SyntaxOf<"chain">, context: PipeContext): Item {
  const { variables } = runspace;
  // After `cd a && …` the shell is in `a`. Once the chain is over, it may be wherever a link failed.
  let reached = NOTHING;
  const outputs = links.map((link, at) => {
    const succeeds = operators[at] === "&&" && operators[at - 1] !== "||";
    const location = variables.get(LOCATION) ?? UNKNOWN;
    if (operators[at - 1] === "||") variables.set(LOCATION, either([reached, location]));
    if (succeeds) reached = either([reached, location]);
    const output = runspace.evaluate(link, { ...context, succeeds });
    return at === 0 ? output : either([output, NOTHING]);
  });
  variables.set(LOCATION, either([reached, variables.get(LOCATION) ?? UNKNOWN]));
  return collected(outputs);
}

export function runIf(runspace: Runspace, { branches }: SyntaxOf<"if">, context: PipeContext): Item {
  const { variables } = runspace;
  for (const [at, { test }] of branches.entries()) {
    const runTest = (): Item => (test ? runspace.evaluate(test, { ...context, captured: true }) : NOTHING);
    if (at === 0) runTest();
    else variables.maybe(runTest);
  }
  const bodies = branches.map(({ body }) => body).map((body) => () => runspace.evaluate(body, context));
  return variables.oneOf(branches.at(-1)?.test ? [...bodies, () => NOTHING] : bodies);
}

/** Runs a function's body or a loop's turn, which `return`, `break` or `continue` may leave at any point. */
export function leavable(runspace: Runspace, body: () => Item): Item {
  const before = runspace.jumps;
  return runspace.variables.interruptible(body, () => runspace.jumps > before);
}

export function runLoop(runspace: Runspace, turn: () => Item): Item {
  return collected(runspace.variables.repeat(() => leavable(runspace, turn)));
}

/** Runs `turn` for each element. A wildcard or an unknown element may stand for many, or for none. */
export function forEachElement(runspace: Runspace, source: Item, turn: (element: Item) => Item): Item {
  const elements = elementsOf(source);
  const outputs = (elements.length > 0 ? elements : [UNKNOWN]).map((element) => {
    const isOne = !source.options && !element.glob && !hasGaps(element.text);
    return isOne ? leavable(runspace, () => turn(element)) : runLoop(runspace, () => turn(element));
  });
  return collected(outputs);
}

export function runForeach(runspace: Runspace, node: SyntaxOf<"foreach">, context: PipeContext): Item {
  return forEachElement(runspace, runspace.evaluate(node.source, { ...context, captured: true }), (element) => {
    writeVariable(runspace, node.variable, element, context);
    return runspace.evaluate(node.body, context);
  });
}

export function runSwitch(runspace: Runspace, node: SyntaxOf<"switch">, context: PipeContext): Item {
  const { variables } = runspace;
  const quiet = { ...context, captured: true };
  const given = runspace.evaluate(node.subject, quiet);
  const subject = node.isFile ? inEachLocation(runspace, context, "switch", (at) => at.read(asPath(given))) : given;
  const runCases = (element: Item): Item => {
    variables.set("_", element);
    const outputs = node.cases.map(({ test, body }) => {
      const script = test && runspace.evaluate(test, quiet).script;
      if (script) runspace.invoke(script, { input: element }, quiet);
      return variables.maybe(() => runspace.evaluate(body, context));
    });
    return subject.elements ? collected(outputs) : either(outputs);
  };
  return variables.scoped((own) => {
    own("_");
    return forEachElement(runspace, subject, runCases);
  });
}

export function runTry(runspace: Runspace, { body, handlers, last }: SyntaxOf<"try">, context: PipeContext): Item {
  const { variables } = runspace;
  const attempted = variables.interruptible(
    () => runspace.evaluate(body, context),
    () => true,
  );
  const handled = variables.scoped((own) => {
    own("_");
    variables.set("_", UNKNOWN);
    return variables.oneOf([() => NOTHING, ...handlers.map((handler) => () => runspace.evaluate(handler, context))]);
  });
  return collected([attempted, handled, last ? runspace.evaluate(last, context) : NOTHING]);
}
