import { join } from "node:path";
import { type Client, OWN_SIGN_IN } from "../client.ts";

export const GEMINI: Client = {
  name: "gemini",
  title: "Gemini CLI",
  userFiles: ({ home, env }) => [join(env.GEMINI_CLI_HOME || home, ".gemini/settings.json")],
  projectFile: ".gemini/settings.json",
  sections: [["mcpServers"]],
  remote: { url: ["httpUrl", "url"], headers: "headers" },
  obstacles: { oauth: OWN_SIGN_IN, authProviderType: OWN_SIGN_IN },
  references: /\$\{([^}]+)\}|\$(\w+)/g,
};
