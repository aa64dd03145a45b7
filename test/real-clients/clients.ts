import { appendFileSync, readdirSync } from "node:fs";
import { join } from "node:path";

import { until } from "./scratch.ts";

const ARCH = process.arch;

/**
 * How each real client is installed, pointed at the scripted model, and run without a terminal. `prepare` writes its
 * files into a scratch home and gives its variables. `prompt` starts it in a terminal, for a client that can ask.
 * `form` does so for a client that shows a server's forms, and has the keys that choose "always" in ours.
 */
export const REAL_CLIENTS = [
  {
    name: "claude-code",
    spec: "@anthropic-ai/claude-code@2.1.357",
    program: (modules) => [join(modules, `@anthropic-ai/claude-code-linux-${ARCH}/claude`)],
    prepare(box, url) {
      const projects = { [box.project]: { hasTrustDialogAccepted: true } };
      box.write(".claude.json", { hasCompletedOnboarding: true, theme: "dark", projects });
      box.write(".claude/settings.json", {});
      return {
        ANTHROPIC_BASE_URL: url,
        ANTHROPIC_AUTH_TOKEN: "dummy",
        ANTHROPIC_MODEL: "mock",
        CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
      };
    },
    headless: ["-p", "Go", "--permission-mode", "bypassPermissions"],
    prompt: { args: ["Go", "--permission-mode", "default"], question: /Do you want to proceed/ },
    askedOnce: { args: ["Go", "--permission-mode", "default"] },
    form: {
      args: ["Go", "--permission-mode", "default", "--allowedTools", "Bash,mcp__files"],
      always: ["Right", "Down", "Down", "Space", "Enter", "Enter"],
    },
    addServer: (box, files) => box.amend(".claude.json", { mcpServers: { files } }),
    serverTool: (tool) => ({ name: `mcp__files__${tool}` }),
    shell: (command) => ({ name: "Bash", input: { command } }),
  },
  {
    name: "codex",
    spec: "@openai/codex@0.177.3",
    program(modules) {
      const vendor = join(modules, `@openai/codex-linux-${ARCH}/vendor`);
      return [join(vendor, readdirSync(vendor)[0], "bin/codex")];
    },
    prepare(box, url) {
      box.write(
        ".codex/config.toml",
        `model = "mock"
model_provider = "mock"
check_for_update_on_startup = false

[model_providers.mock]
name = "mock"
base_url = "${url}/v1"
wire_api = "responses"

[projects."${box.project}"]
trust_level = "trusted"
`,
      );
      return {};
    },
    headless: ["exec", "--skip-git-repo-check", "--dangerously-bypass-approvals-and-sandbox", "Go"],
    stop: ["app-server", "daemon", "stop"],
    async afterInit(box) {
      const terminal = box.terminal();
      await terminal.shows(/Trust all and continue/);
      await terminal.press("Down", "Enter");
      await terminal.shows(/Ask Codex/);
      await until(
        async () => !(await box.guard("doctor")).includes("trust"),
        () => "doctor to see the trust",
      );
    },
    askedOnce: {
      args: ["-a", "on-request", "Go"],
      call: (cmd) => ({
        name: "exec_command",
        input: { cmd, sandbox_permissions: "require_escalated", justification: "A step" },
      }),
    },
    form: { args: ["-a", "on-request", "Go"], always: ["Down", "Down", "Enter"] },
    addServer: (box, { command, args }) =>
      appendFileSync(
        join(box.home, ".codex/config.toml"),
        `\n[mcp_servers.files]\ncommand = "${command}"\nargs = ${JSON.stringify(args)}\n`,
      ),
    serverTool: (name) => ({ namespace: "mcp__files", name }),
    shell: (cmd) => ({ name: "exec_command", input: { cmd } }),
  },
  {
    name: "gemini",
    spec: "@google/gemini-cli@0.72.0",
    program: (modules) => [process.execPath, join(modules, "@google/gemini-cli/bundle/gemini.js")],
    prepare(box, url) {
      box.write(".gemini/settings.json", {
        security: { auth: { selectedType: "gemini-api-key" } },
        model: { name: "gemini-2.5-flash" },
        general: { enableAutoUpdate: false },
        privacy: { usageStatisticsEnabled: false },
      });
      box.write(".gemini/trustedFolders.json", { [box.project]: "TRUST_FOLDER" });
      return { GOOGLE_GEMINI_BASE_URL: url, GEMINI_API_KEY: "dummy", GEMINI_TELEMETRY_ENABLED: "false" };
    },
    headless: ["-p", "Go", "--yolo"],
    prompt: { args: ["-i", "Go"], question: /Allow execution of/ },
    addServer: (box, files) => box.amend(".gemini/settings.json", { mcpServers: { files } }),
    serverTool: (tool) => ({ name: `mcp_files_${tool}` }),
    shell: (command) => ({ name: "run_shell_command", input: { command } }),
  },
  {
    name: "copilot",
    spec: "@github/copilot@1.0.102",
    program: (modules) => [join(modules, `@github/copilot-linux-${ARCH}/copilot`)],
    prepare(box, url) {
      box.write(".copilot/config.json", { trustedFolders: [box.project] });
      return {
        COPILOT_OFFLINE: "true",
        COPILOT_PROVIDER_TYPE: "openai",
        COPILOT_PROVIDER_BASE_URL: `${url}/v1`,
        COPILOT_PROVIDER_API_KEY: "dummy",
        COPILOT_MODEL: "mock",
      };
    },
    headless: ["-p", "Go", "--allow-all-tools", "--allow-all-paths"],
    prompt: { args: ["-i", "Go"], question: /want to allow this tool call/ },
    askedOnce: { args: ["-i", "Go"] },
    form: { args: ["-i", "Go", "--allow-all-tools", "--allow-all-paths"], always: ["Down", "Down", "Enter"] },
    addServer: (box, files) =>
      box.write(".copilot/mcp-config.json", { mcpServers: { files: { type: "local", ...files, tools: ["*"] } } }),
    serverTool: (tool) => ({ name: `files-${tool}` }),
    shell: (command) => ({ name: "bash", input: { command, description: "A step" } }),
  },
  {
    name: "opencode",
    spec: "opencode-ai@1.19.5",
    program: (modules) => [join(modules, `opencode-linux-${ARCH}/bin/opencode`)],
    prepare(box, url) {
      const options = { baseURL: `${url}/v1`, apiKey: "dummy" };
      box.write(".config/opencode/opencode.json", {
        model: "mock/mock",
        provider: { mock: { npm: "@ai-sdk/openai-compatible", options, models: { mock: {} } } },
      });
      return { OPENCODE_DISABLE_MODELS_FETCH: "1", OPENCODE_DISABLE_AUTOUPDATE: "1" };
    },
    headless: ["run", "Go"],
    addServer: (box, { command, args }) =>
      box.amend(".config/opencode/opencode.json", { mcp: { files: { type: "local", command: [command, ...args] } } }),
    serverTool: (tool) => ({ name: `files_${tool}` }),
  },
];
