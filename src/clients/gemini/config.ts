import { join } from "node:path";
import { type Folders, type HookedClient, OWN_SIGN_IN } from "../client.ts";

function settingsFiles({ home, project, env }: Folders): [string, string] {
  return [join(env.GEMINI_CLI_HOME || home, ".gemini/settings.json"), join(project, ".gemini/settings.json")];
}

export const GEMINI: HookedClient = {
  name: "gemini",
  title: "Gemini CLI",
  userFiles: (folders) => [settingsFiles(folders)[0]],
  projectFiles: [".gemini/settings.json"],
  sections: [["mcpServers"]],
  remote: { url: ["httpUrl", "url"], headers: "headers" },
  obstacles: { oauth: OWN_SIGN_IN, authProviderType: OWN_SIGN_IN },
  references: /\$\{([^}]+)\}|\$(\w+)/g,
  hooks: {
    files: settingsFiles,
    events: ["BeforeTool", "AfterTool"],
    resultEvents: ["AfterTool"],
    grouped: true,
    // Without a name, it shows the whole command beside each question.
    entry: (command) => ({ type: "command", name: "autospec", command }),
    shell: () => "bash",
    timeout: { key: "timeout", perSecond: 1000, defaultSeconds: 60 },
    offSwitch: { path: ["hooksConfig", "enabled"], value: false },
  },
  grants: {
    option: "--include-directories",
    settings: { files: settingsFiles, path: ["context", "includeDirectories"] },
  },
};
