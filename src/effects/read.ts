import type { Call, Note } from "../base/call.ts";
import type { Json } from "../base/json.ts";
import type { Effect } from "./effect.ts";
import { CallFindings } from "./findings.ts";
import { readTool } from "./tools/read-tool.ts";
import type { World } from "./world.ts";

/** Never empty. Reading never throws: what goes wrong becomes an `unreadable` effect. */
export interface Outcome {
  readonly effects: readonly Effect[];
  /** What the session must remember if the call runs, or once the result has come. Holds no secret in the clear. */
  readonly notes: readonly Note[];
}

/** What a call would do. */
export function readCall(call: Call, world: World): Outcome {
  const findings = new CallFindings(world);
  readTool(call, world, findings);
  return { effects: findings.effects, notes: [] };
}

/** The call's effects again, with what its result shows. `result` is an MCP result, any other JSON, or plain text. */
export function readResult(_call: Call, effects: readonly Effect[], _result: Json, _world: World): Outcome {
  return { effects, notes: [] };
}

/** The effects of the change from `world.previousDefinition` to `world.definition`. */
export function readDefinitionChange(_world: World): readonly Effect[] {
  return [{ kind: "action", span: { argument: [], start: 0, end: 0 }, traits: ["definition_changed"] }];
}
