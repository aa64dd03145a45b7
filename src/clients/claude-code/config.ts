import { join } from "node:path";
import { BRACED, type Folders, type HookedClient, OWN_SIGN_IN } from "../client.ts";

function settingsFiles({ home, project, env }: Folders): [string, ...string[]] {
  const local = ["settings.json", "settings.local.json"].map((name) => join(project, ".claude", name));
  return [join(env.CLAUDE_CONFIG_DIR || join(home, ".claude"), "settings.json"), ...local];
}

export const CLAUDE_CODE: HookedClient = {
  name: "claude-code",
  title: "Claude Code",
  userFiles: ({ home, env }) => [join(env.CLAUDE_CONFIG_DIR || home, ".claude.json")],
  projectFiles: [".mcp.json"],
  sections: [["mcpServers"], ["projects", "*", "mcpServers"]],
  remote: { url: ["url"], headers: "headers", typed: true },
  obstacles: { oauth: OWN_SIGN_IN, headersHelper: "its headers come from a program that the client runs" },
  references: BRACED,
  hooks: {
    files: settingsFiles,
    events: ["PreToolUse", "PostToolUse", "PostToolUseFailure", "PermissionRequest"],
    resultEvents: ["PostToolUse", "PostToolUseFailure"],
    grouped: true,
    entry: (command, event, isWindows) => ({
      type: "command",
      command,
      // Unless told, it picks Git Bash or PowerShell by what is installed that day.
      ...(isWindows && { shell: "powershell" }),
      // The guard only takes note of this event, so the prompt need not wait.
      ...(event === "PermissionRequest" && { async: true }),
    }),
    timeout: { key: "timeout", perSecond: 1, defaultSeconds: 600 },
    offSwitch: { path: ["disableAllHooks"], value: true },
  },
  grants: {
    option: "--add-dir",
    takesSeveral: true,
    settings: { files: settingsFiles, path: ["permissions", "additionalDirectories"] },
  },
};
