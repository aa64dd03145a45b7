import type { ToolDefinition } from "../../base/call.ts";
import { lookUp } from "../look-up.ts";
import type { ToolPin } from "../records.ts";
import { all, type Database, DECISION, forRows, indexKey, type SqlValue } from "../sql.ts";
import type { ToolPins } from "../store.ts";

interface PinRow {
  pinned: string;
  listed: string;
}

const pinsOf = (list: string): string => `
  SELECT v.column1 AS found, pinned, listed
  FROM (VALUES ${list}) AS v JOIN tool_pins ON server = v.column2 AND tool = v.column3`;

const upsert = (update: string): ReturnType<typeof forRows<never>> =>
  forRows((list) => `INSERT INTO tool_pins VALUES ${list} ON CONFLICT (server, tool) DO UPDATE SET ${update}`);

const see = upsert("listed = excluded.listed WHERE tool_pins.listed <> excluded.listed");
const accept = upsert("pinned = excluded.pinned");

export function toolPins(database: Database): ToolPins {
  const pinOf = lookUp<PinRow>(database, pinsOf);
  return {
    async see(server, tools) {
      const rows = rowsOf(server, tools);
      await database.write(() => see(rows));
    },
    async list(server) {
      const sql = "SELECT pinned, listed FROM tool_pins WHERE server = ? ORDER BY tool";
      return (await database.read(() => all<PinRow>(sql, indexKey(server)))).map(toPin);
    },
    async get(server, tool) {
      const parts = [indexKey(server), indexKey(tool)];
      const row = await pinOf(JSON.stringify(parts), ...parts);
      return row && toPin(row);
    },
    async accept(server, tool) {
      const rows = rowsOf(server, [tool]);
      await database.write(() => accept(rows), DECISION);
    },
  };
}

function toPin({ pinned, listed }: PinRow): ToolPin {
  return { pinned: JSON.parse(pinned), current: JSON.parse(listed) };
}

/** Of tools with one name the last counts. */
function rowsOf(server: string, tools: readonly ToolDefinition[]): SqlValue[][] {
  const bodies = new Map(tools.map((tool) => [tool.name, JSON.stringify(tool)]));
  return [...bodies].map(([name, body]) => [indexKey(server), indexKey(name), body, body]);
}
