import { join } from "node:path";
import { type Folders, type HookedClient, OWN_SIGN_IN } from "../client.ts";

export function copilotHome({ home, env }: Pick<Folders, "home" | "env">): string {
  return env.COPILOT_HOME || join(home, ".copilot");
}

export const COPILOT: HookedClient = {
  name: "copilot",
  title: "Copilot CLI",
  userFiles: (folders) => [join(copilotHome(folders), "mcp-config.json")],
  projectFiles: [".mcp.json", ".github/mcp.json"],
  sections: [["mcpServers"]],
  remote: { url: ["url"], headers: "headers", typed: true },
  obstacles: { oauthClientId: OWN_SIGN_IN, oidc: OWN_SIGN_IN },
  references: /\$\{([^}]+)\}|\$(\w+)/g,
  hooks: {
    files: (folders) => [join(copilotHome(folders), "hooks/autospec.json")],
    events: ["preToolUse", "postToolUse", "postToolUseFailure"],
    resultEvents: ["postToolUse", "postToolUseFailure"],
    header: { version: 1 },
    entry: (line, _event, isWindows) => ({ type: "command", [isWindows ? "powershell" : "bash"]: line }),
    shell: () => "bash",
    timeout: { key: "timeoutSec", perSecond: 1, defaultSeconds: 30 },
    offSwitch: { path: ["disableAllHooks"], value: true },
  },
  grants: { option: "--add-dir" },
};
