import type { Call } from "../../base/call.ts";
import { isObject, type Json, type JsonObject, type JsonPath } from "../../base/json.ts";
import type { Findings } from "../scope.ts";
import { wordSet } from "../word-list.ts";
import { meaningOfName } from "./meaning/name.ts";
import { plainKey } from "./meaning/settings.ts";
import { singular } from "./words.ts";

/** A gateway offers many servers' tools through one of its own: `call_tool {name: "drop_table", arguments: {…}}`. */

/** A call that another call carries. */
export interface Relayed {
  readonly call: Call;
  /** Where its arguments stand among the carrier's. */
  readonly at: JsonPath;
}

const GATEWAY_WORDS = wordSet("tool action mcp gateway proxy batch multi");
const NAME_KEYS = wordSet("tool toolname toolslug toolid name action actionname");
const ARGUMENT_KEYS = wordSet("arguments args params parameters input toolargs toolarguments toolinput");
const LIST_KEYS = wordSet("tools calls toolcalls actions operations");
const TOOL_NAME = /^[A-Za-z][\w.:/-]{0,120}$/;

export function relayedBy({ server, tool, arguments: args }: Call): Relayed[] {
  const { words, act } = meaningOfName(tool);
  if ((act !== undefined && act !== "runs") || !words.some((word) => GATEWAY_WORDS.has(singular(word)))) return [];
  const own = typeof args.server === "string" ? args.server : server;
  const listed = Object.entries(args).flatMap(([key, list]) =>
    LIST_KEYS.has(plainKey(key)) && Array.isArray(list)
      ? list.flatMap((item, index) => (isObject(item) ? callIn(item, own, [key, index]) : []))
      : [],
  );
  return [...callIn(args, own, []), ...listed];
}

function callIn(holder: JsonObject, server: string, at: JsonPath): Relayed[] {
  const members = Object.entries(holder);
  const [only] = members;
  // An item of a batch may have its tool's name as its only key.
  if (at.length > 0 && members.length === 1 && only && isObject(only[1]))
    return [{ call: { server, tool: only[0], arguments: only[1] }, at: [...at, only[0]] }];
  const [key, value] = members.find(([name]) => ARGUMENT_KEYS.has(plainKey(name))) ?? [];
  return members.flatMap(([name, tool]) => {
    // Without arguments beside it, a plain `name` or `action` is the tool's own argument.
    const isName = NAME_KEYS.has(plainKey(name)) && (key !== undefined || plainKey(name).startsWith("tool"));
    if (!isName || typeof tool !== "string" || !TOOL_NAME.test(tool)) return [];
    return { call: { server, tool, arguments: objectIn(value) }, at: [...at, key ?? name] };
  });
}

/** Some gateways take the arguments as JSON inside a string. */
function objectIn(value: Json | undefined): JsonObject {
  try {
    const parsed: unknown = typeof value === "string" ? JSON.parse(value) : value;
    return isObject(parsed) ? parsed : {};
  } catch {
    return {};
  }
}

/** A view of `findings` for a relayed call: it shows only that call's effects, and puts `at` before their spans. */
export function findingsAt(at: JsonPath, findings: Findings): Findings {
  const earlier = findings.effects.length;
  return {
    get effects() {
      return findings.effects.slice(earlier);
    },
    scope: (argument, source, nesting) => findings.scope([...at, ...argument], source, nesting),
  };
}
