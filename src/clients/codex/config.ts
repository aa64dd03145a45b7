import { join } from "node:path";
import { type Folders, type HookedClient, OWN_SIGN_IN } from "../client.ts";

function filesNamed(name: string, { home, project, env }: Folders): [string, string] {
  return [join(env.CODEX_HOME || join(home, ".codex"), name), join(project, ".codex", name)];
}

export const CODEX: HookedClient = {
  name: "codex",
  title: "Codex",
  userFiles: (folders) => [filesNamed("config.toml", folders)[0]],
  projectFiles: [".codex/config.toml"],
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
  hooks: {
    files: (folders) => filesNamed("hooks.json", folders),
    events: ["PreToolUse", "PostToolUse", "PermissionRequest"],
    resultEvents: ["PostToolUse"],
    grouped: true,
    entry: (command) => ({ type: "command", command }),
    shell: (env) => env.SHELL,
    timeout: { key: "timeout", perSecond: 1, defaultSeconds: 600 },
    afterwards: "Codex skips a new or changed hook in silence until you trust it: start `codex` and trust the hooks.",
  },
  grants: {
    option: "--add-dir",
    settings: {
      files: (folders) => filesNamed("config.toml", folders),
      path: ["sandbox_workspace_write", "writable_roots"],
    },
  },
};
