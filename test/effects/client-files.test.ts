import { expect, test } from "vitest";
import { CLIENTS } from "../../src/clients/clients.ts";
import { isAgentSettingsPath } from "../../src/effects/client-files.ts";
import { describeVerdicts } from "../support/default-rules.ts";

describeVerdicts("a client's plans and memories", {
  allow: `
    date > ~/.claude/plans/rename-the-queue.md
    date >> ~/.claude/projects/-home-user-project/memory/MEMORY.md
    rm ~/.claude/projects/-home-user-project/memory/stale.md
    date > ~/.claude-work/plans/a.md
    date > ~/.codex/memories/style.md
    date > ~/.gemini/tmp/project/1f2e/plans/a.md
    date > ~/.cursor/plans/a.plan.md
    date > ~/.copilot/session-state/1f2e/plan.md`,
  ask: `
    rm -r ~/.claude/plans
    rm ~/.claude/projects/-home-user-project/memory/*
    rm ~/.claude/projects/-home-user-project/1f2e.jsonl
    date > ~/.claude/plans/../CLAUDE.md
    date >> ~/.copilot/session-state/1f2e/events.jsonl
    date > ~/other/.claude/plans/a.md
    ln -s ~/.zshrc ~/.claude/plans/a.md; date > ~/.claude/plans/a.md
    ssh web1 'date > ~/.claude/plans/a.md'`,
});

describeVerdicts("a client's settings and hooks, even in the project", {
  ask: `
    date > .claude/settings.local.json
    date > .claude/hooks/check.sh
    date > .codex/hooks.json
    date > .codex/rules/default.rules
    rm .cursor/hooks.json
    date > .cursor/cli.json
    date > .gemini/settings.json
    date > .gemini/policies/all.toml
    date > .github/hooks/guard.json
    rm -r .github/hooks
    date > .vscode/mcp.json
    date > opencode.json
    date > .opencode/plugin/x.js
    date > .windsurf/hooks.json
    rm .*/hooks.json`,
  allow: `
    date > .claude/commands/review.md
    date > .cursor/rules/style.mdc
    date > .github/workflows/ci.yml
    date > src/hooks/use-date.ts
    cat .codex/hooks.json`,
});

test("every file in which `init` looks for servers counts as settings", () => {
  const [home, project] = ["/home/user", "/home/user/project"];
  const place = { home, workspace: [project], cwd: project, guardPaths: [] };
  const files = CLIENTS.flatMap((client) => [
    ...client.userFiles({ home, project, appData: `${home}/.config`, env: {} }),
    ...(client.projectFiles ?? []).map((file) => `${project}/${file}`),
  ]);
  expect(files.length).toBeGreaterThan(CLIENTS.length);
  expect(files.filter((file) => !isAgentSettingsPath({ typed: file, absolute: file, real: file }, place))).toEqual([]);
});
