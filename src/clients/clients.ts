import { join } from "node:path";
import type { JsonPath } from "../base/json.ts";

export interface Folders {
  readonly home: string;
  /** Where desktop apps keep their settings on this system. */
  readonly appData: string;
  readonly project: string;
  readonly env: Readonly<Record<string, string | undefined>>;
}

/** How a client writes down a remote server. */
export interface RemoteForm {
  /** The keys that may hold the URL, the one for Streamable HTTP first. */
  readonly url: readonly [string, ...string[]];
  readonly headers: string;
  /** The entry needs a `type`. */
  readonly typed?: true;
  /** For a client that expands nothing: the keys that name variables for headers, for a token, and to pass on. */
  readonly variables?: { readonly headers: string; readonly bearer: string; readonly passed: string };
}

export interface Client {
  readonly name: string;
  readonly title: string;
  /** JSON, with or without comments, or TOML. A `*` in a folder's name stands for any run of characters. */
  userFiles(folders: Folders): string[];
  /** Relative to the project. */
  readonly projectFile?: string;
  /** Where in a file the tables of servers are. `*` stands for every key. */
  readonly sections: readonly JsonPath[];
  readonly remote?: RemoteForm;
  /** Keys of an entry that rest on something that only the client can do, each with the reason. */
  readonly obstacles?: Readonly<Record<string, string>>;
  /** The references that the client expands in an entry, with the inside as a group. */
  readonly references?: RegExp;
}

const BRACED = /\$\{([^}]+)\}/g;
const OWN_SIGN_IN = "it has sign-in settings that only the client can use";

export const CLAUDE_CODE: Client = {
  name: "claude-code",
  title: "Claude Code",
  userFiles: ({ home, env }) => [join(env.CLAUDE_CONFIG_DIR || home, ".claude.json")],
  projectFile: ".mcp.json",
  sections: [["mcpServers"], ["projects", "*", "mcpServers"]],
  remote: { url: ["url"], headers: "headers", typed: true },
  obstacles: { oauth: OWN_SIGN_IN, headersHelper: "its headers come from a program that the client runs" },
  references: BRACED,
};

export const CLIENTS: readonly Client[] = [
  {
    name: "claude-desktop",
    title: "Claude Desktop",
    userFiles: ({ appData, env }) =>
      [appData, ...(env.LOCALAPPDATA ? [join(env.LOCALAPPDATA, "Packages/Claude_*/LocalCache/Roaming")] : [])].map(
        (folder) => join(folder, "Claude/claude_desktop_config.json"),
      ),
    sections: [["mcpServers"]],
  },
  CLAUDE_CODE,
  {
    name: "cursor",
    title: "Cursor",
    userFiles: ({ home }) => [join(home, ".cursor/mcp.json")],
    projectFile: ".cursor/mcp.json",
    sections: [["mcpServers"]],
    remote: { url: ["url"], headers: "headers" },
    obstacles: { auth: OWN_SIGN_IN },
    references: BRACED,
  },
  {
    name: "vscode",
    title: "VS Code",
    userFiles: ({ appData }) =>
      ["Code", "Code - Insiders"].flatMap((edition) =>
        ["mcp.json", "profiles/*/mcp.json"].map((file) => join(appData, edition, "User", file)),
      ),
    projectFile: ".vscode/mcp.json",
    sections: [["servers"]],
    remote: { url: ["url"], headers: "headers", typed: true },
    obstacles: { oauth: OWN_SIGN_IN, sandboxEnabled: "the client's sandbox would keep the guard from its store" },
    references: BRACED,
  },
  {
    name: "codex",
    title: "Codex",
    userFiles: ({ home, env }) => [join(env.CODEX_HOME || join(home, ".codex"), "config.toml")],
    projectFile: ".codex/config.toml",
    sections: [["mcp_servers"]],
    remote: {
      url: ["url"],
      headers: "http_headers",
      variables: { headers: "env_http_headers", bearer: "bearer_token_env_var", passed: "env_vars" },
    },
    obstacles: {
      oauth: OWN_SIGN_IN,
      oauth_resource: OWN_SIGN_IN,
      scopes: OWN_SIGN_IN,
      experimental_environment: "the client may start it on another machine",
    },
  },
  {
    name: "gemini",
    title: "Gemini CLI",
    userFiles: ({ home, env }) => [join(env.GEMINI_CLI_HOME || home, ".gemini/settings.json")],
    projectFile: ".gemini/settings.json",
    sections: [["mcpServers"]],
    remote: { url: ["httpUrl", "url"], headers: "headers" },
    obstacles: { oauth: OWN_SIGN_IN, authProviderType: OWN_SIGN_IN },
    references: /\$\{([^}]+)\}|\$(\w+)/g,
  },
  {
    name: "windsurf",
    title: "Windsurf",
    userFiles: ({ home }) => [join(home, ".codeium/windsurf/mcp_config.json")],
    sections: [["mcpServers"]],
    remote: { url: ["serverUrl", "url"], headers: "headers" },
    references: BRACED,
  },
];
