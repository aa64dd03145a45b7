import { join } from "node:path";
import type { JsonObject } from "../base/json.ts";
import { type Client, OWN_SIGN_IN } from "./client.ts";
import { changed, listOf, unlessEmpty } from "./fields.ts";

const FILES = ["opencode.json", "opencode.jsonc"];

export const OPENCODE: Client = {
  name: "opencode",
  title: "opencode",
  userFiles: ({ home, env }) =>
    FILES.map((name) => join(env.XDG_CONFIG_HOME || join(home, ".config"), "opencode", name)),
  projectFiles: FILES,
  sections: [["mcp"]],
  remote: { url: ["url"], headers: "headers", typed: true },
  obstacles: { oauth: OWN_SIGN_IN },
  references: /\{((?:env|file):[^}]+)\}/g,
  entryForm: { read, write },
};

/** opencode writes a command with its arguments as one list, and has words of its own for `env` and for the types. */
function read(written: JsonObject): JsonObject {
  const [command, ...args] = listOf(written.command);
  const type = written.type === "remote" ? "http" : written.type;
  return changed(
    written,
    { type, command, args: unlessEmpty(args), env: written.environment, environment: undefined },
    "command",
  );
}

function write(usual: JsonObject): JsonObject {
  const { command, args, env } = usual;
  const own = command === undefined ? { type: "remote" } : { type: "local", command: [command, ...listOf(args)] };
  return changed(usual, { ...own, environment: env, args: undefined, env: undefined }, "command");
}
