import type { ToolDefinition } from "../../base/call.ts";
import { all, type Database, DECISION, forRows, indexKey, type Value } from "../sql.ts";
import type { ToolPins } from "../store.ts";

const upsert = (update: string): ReturnType<typeof forRows<never>> =>
  forRows((list) => `INSERT INTO tool_pins VALUES ${list} ON CONFLICT (server, tool) DO UPDATE SET ${update}`);

const see = upsert("listed = excluded.listed WHERE tool_pins.listed <> excluded.listed");
const accept = upsert("pinned = excluded.pinned");

export function toolPins(database: Database): ToolPins {
  return {
    async see(server, tools) {
      const rows = rowsOf(server, tools);
      await database.write(() => see(rows));
    },
    async list(server) {
      const sql = "SELECT pinned, listed FROM tool_pins WHERE server = ? ORDER BY tool";
      const rows = await database.read(() => all<{ pinned: string; listed: string }>(sql, indexKey(server)));
      return rows.map((row) => ({ pinned: JSON.parse(row.pinned), current: JSON.parse(row.listed) }));
    },
    async accept(server, tool) {
      const rows = rowsOf(server, [tool]);
      await database.write(() => accept(rows), DECISION);
    },
  };
}

/** Of tools with one name the last counts. */
function rowsOf(server: string, tools: readonly ToolDefinition[]): Value[][] {
  const bodies = new Map(tools.map((tool) => [tool.name, JSON.stringify(tool)]));
  return [...bodies].map(([name, body]) => [indexKey(server), indexKey(name), body, body]);
}
