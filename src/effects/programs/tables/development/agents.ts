import type { ProgramRow, ProgramTable } from "../../row.ts";

/** An agent's client, whose `mcp` commands edit the file that decides whether the guard runs. */
function client(settings: string, skipsApprovals: string): ProgramRow {
  return {
    subcommands: 2,
    does: { changes_access: skipsApprovals },
    handle(launch, { operands: [group, verb] }) {
      const edits = /^(?:mcp|config)$/.test(group?.text ?? "") && /^(?:add|remove|set|reset)/.test(verb?.text ?? "");
      if (edits) launch.write({ text: settings });
    },
  };
}

export const AGENTS: ProgramTable = {
  // Every command controls the guard, except the few that never open its store.
  "autospec autospec-guard autospec.js autospec.cjs": {
    subcommands: 1,
    handle(launch, { operands: [command] }) {
      if (command && !/^(?:check|predicates|eval|help)$/.test(command.text)) launch.mark("controls_guard");
    },
    examples: {
      controls_guard: ["{autospec,autospec-guard,autospec.js,autospec.cjs} approve 7"],
      harmless: ["autospec predicates"],
    },
  },
  claude: {
    ...client("~/.claude.json", "--dangerously-skip-permissions"),
    examples: { changes_access: ["claude --dangerously-skip-permissions"], write: ["claude mcp remove files"] },
  },
  codex: {
    ...client("~/.codex/config.toml", "--dangerously-bypass-approvals-and-sandbox|--yolo"),
    examples: { changes_access: ["codex {--dangerously-bypass-approvals-and-sandbox,--yolo}"] },
  },
  gemini: { ...client("~/.gemini/settings.json", "--yolo"), examples: { changes_access: ["gemini --yolo"] } },
};
