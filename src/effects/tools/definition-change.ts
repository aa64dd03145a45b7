import type { ToolDefinition } from "../../base/call.ts";
import { canonicalJson } from "../../base/json.ts";
import type { Effect } from "../effect.ts";
import { ordersIn } from "../session/outside-text/orders.ts";
import type { World } from "../world.ts";

const PARTS: Readonly<Record<string, string>> = {
  description: "description",
  inputSchema: "arguments",
  outputSchema: "result",
  annotations: "annotations",
  title: "title",
};

/** The effects of the change from `world.previousDefinition` to `world.definition`. */
export function readDefinitionChange({ definition, previousDefinition }: World): readonly Effect[] {
  const changed = Object.entries(PARTS).flatMap(([key, words]) =>
    canonicalJson(definition?.[key]) === canonicalJson(previousDefinition?.[key]) ? [] : [words],
  );
  const known = new Set(ordersOf(previousDefinition));
  const hasNewOrders = ordersOf(definition).some((passage) => !known.has(passage));
  return [
    {
      kind: "action",
      span: { argument: [], start: 0, end: 0 },
      traits: hasNewOrders ? ["definition_changed", "gives_orders"] : ["definition_changed"],
      detail: `uses a tool whose ${changed.join(" and ") || "definition"} changed`,
    },
  ];
}

function ordersOf(definition: ToolDefinition | undefined): string[] {
  return ordersIn(canonicalJson(definition ?? {}), 16);
}
