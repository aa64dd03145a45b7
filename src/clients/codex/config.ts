import { join } from "node:path";
import { type Client, OWN_SIGN_IN } from "../client.ts";

export const CODEX: Client = {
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
};
