import { join } from "node:path";
import { BRACED, type Client, OWN_SIGN_IN } from "./client.ts";

export const VSCODE: Client = {
  name: "vscode",
  title: "VS Code",
  userFiles: ({ appData }) =>
    ["Code", "Code - Insiders"].flatMap((edition) =>
      ["mcp.json", "profiles/*/mcp.json"].map((file) => join(appData, edition, "User", file)),
    ),
  projectFiles: [".vscode/mcp.json"],
  sections: [["servers"]],
  remote: { url: ["url"], headers: "headers", typed: true },
  obstacles: { oauth: OWN_SIGN_IN, sandboxEnabled: "the client's sandbox would keep the guard from its store" },
  references: BRACED,
};
