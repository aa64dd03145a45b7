import { CLAUDE_CODE } from "./claude-code/config.ts";
import { CLAUDE_DESKTOP } from "./claude-desktop.ts";
import type { Client, HookedClient } from "./client.ts";
import { CODEX } from "./codex/config.ts";
import { COPILOT } from "./copilot/config.ts";
import { CURSOR } from "./cursor/config.ts";
import { GEMINI } from "./gemini/config.ts";
import { OPENCODE } from "./opencode.ts";
import { VSCODE } from "./vscode.ts";
import { WINDSURF } from "./windsurf.ts";

export const CLIENTS: readonly Client[] = [
  CLAUDE_DESKTOP,
  CLAUDE_CODE,
  CURSOR,
  VSCODE,
  CODEX,
  GEMINI,
  COPILOT,
  OPENCODE,
  WINDSURF,
];

export function hasHooks(client: Client): client is HookedClient {
  return client.hooks !== undefined;
}
