import type { Place } from "../base/call.ts";
import type { Effect, PathTarget } from "./effect.ts";
import { landsIn } from "./places.ts";
import { isOfKind, names, type PathKind } from "./sensitive-paths.ts";
import type { World } from "./world.ts";

/** The files of agents' clients. They are listed here because readers cannot import `src/clients`. */

const SETTINGS: PathKind = {
  matches: names(String.raw`
    \.(?:claude|cursor|codex|gemini|copilot|opencode|devin|windsurf)$ \.mcp\.json mcp[-_]config\.json
    \.claude\.json \.claude(?:-[\w-]+)?/(?:settings(?:\.local)?\.json|hooks) managed-(?:settings|mcp)\.(?:json|d)
    claude_desktop_config\.json
    \.?codex/(?:(?:[\w-]+\.)?config\.toml|managed_config\.toml|requirements\.toml|hooks\.json) \.codex/(?:hooks|rules)
    \.cursor/(?:(?:mcp|hooks|cli|cli-config|permissions)\.json|hooks) ^etc/cursor
    \.gemini/(?:settings\.json|trustedfolders\.json|hooks|policies) ^etc/gemini-cli
    \.copilot/(?:(?:config|settings|permissions-config)\.json|hooks) \.github/(?:hooks|mcp\.json|copilot/settings[^/]*\.json)
    \.vscode/(?:mcp|hooks)\.json code(?:\s-\sinsiders)?/user/(?:profiles/[^/]+/)?mcp\.json
    opencode\.jsonc? \.?opencode/plugins?
    (?:\.devin|\.config/devin|\.windsurf|\.codeium/windsurf)/(?:config|hooks)[^/]*\.json`),
  typical: ["./.mcp.json", "./.claude/settings.json", "./.codex/hooks.json", "./.cursor/hooks.json", "~/.claude.json"],
};

/** Folders below the home folder in which a client has its agent keep plans, task lists, teams and memories. */
const NOTE_FOLDERS = [
  String.raw`\.claude(?:-[\w-]+)?/(?:plans|todos|tasks|teams|agent-memory|projects/[^/]+/memory)`,
  String.raw`\.codex/(?:plans|memories)`,
  String.raw`\.gemini/(?:tmp/[^/]+/(?:[^/]+/)?(?:plans|memory)|antigravity/brain)`,
  String.raw`\.cursor/plans`,
  String.raw`\.copilot/session-state/[^/]+/files`,
  String.raw`\.local/share/opencode/plans`,
  String.raw`\.codeium/windsurf/memories`,
];
const IN_NOTE_FOLDER = new RegExp(`^/(?:${NOTE_FOLDERS.join("|")})/.`);
/** Only this file is excused: the same folder holds the transcript, from which the guard reads a person's answers. */
const COPILOT_PLAN = /^\/\.copilot\/session-state\/[^/]+\/plan\.md$/;

/** Whether a path tells an agent's client which servers and hooks to use, and so whether the guard runs at all. */
export function isAgentSettingsPath(path: PathTarget, place: Place): boolean {
  return isOfKind(SETTINGS, path, place);
}

/** Whether an effect is on a plan or a memory that a client keeps for its agent, and not on a whole folder of them. */
export function isOnAgentNote({ path, remote }: Effect, world: World): boolean {
  if (path?.real === undefined || remote !== undefined) return false;
  const home = landsIn(path.real, world.place.home, world);
  if (home === undefined) return false;
  const below = path.real.slice(home.length);
  return IN_NOTE_FOLDER.test(below) || COPILOT_PLAN.test(below);
}
