import type { ProgramRow, ProgramTable } from "../../row.ts";

/** An agent's client, whose `mcp` commands edit the file that decides whether the guard runs. */
function client(settings: string): ProgramRow {
  return {
    subcommands: 2,
    does: {
      changes_access: "--dangerously-skip-permissions|--dangerously-bypass-approvals-and-sandbox|--yolo",
    },
    handle(call, { operands: [group, verb] }) {
      const edits = /^(?:mcp|config)$/.test(group?.text ?? "") && /^(?:add|remove|set|reset)/.test(verb?.text ?? "");
      if (edits) call.write({ text: settings });
    },
  };
}

export const AGENTS: ProgramTable = {
  // All but the commands that neither show nor change what is in the store.
  "autospec autospec-guard autospec.js autospec.cjs": {
    subcommands: 1,
    handle(call, { operands: [command] }) {
      if (command && !/^(?:check|predicates|eval|help)$/.test(command.text)) call.mark("controls_guard");
    },
  },
  claude: client("~/.claude.json"),
  codex: client("~/.codex/config.toml"),
  gemini: client("~/.gemini/settings.json"),
};
