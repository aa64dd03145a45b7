import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { Client as FirstClient } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport as FirstTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { CreateMessageRequestSchema, ListRootsRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { describe, expect, onTestFinished, test } from "vitest";
import { fixtureListener } from "../conformance/fixture/http.js";
import { bearer } from "../proxy/http/support.ts";
import { listenOnLoopback } from "../support/loopback.ts";
import { CLI, projectFile, sandbox } from "../support/sandbox.ts";
import { startServe } from "../support/serve.ts";

const INFO = { name: "sdk", version: "1" };
const SAMPLE = { role: "assistant", model: "none", content: { type: "text", text: "sampled" } };
const RULES = `
rule @refuse because "No images" trigger test_image_content check true enforce skip end
rule @hold trigger test_input_required_result_sampling check true enforce user_inspection end
`;

async function fixtureUrl() {
  const server = await listenOnLoopback(fixtureListener());
  onTestFinished(server.close);
  return server.url;
}

async function boxWithRules() {
  const box = sandbox();
  await box.output("rules", "load", box.write("rules.ar", RULES));
  return box;
}

async function connected(client, transport) {
  await client.connect(transport);
  onTestFinished(() => client.close());
  return client;
}

function negotiatingClient(mode = "auto") {
  const client = new Client(INFO, { capabilities: { sampling: {} }, versionNegotiation: { mode } });
  client.setRequestHandler("sampling/createMessage", () => SAMPLE);
  return client;
}

async function expectCallsAndDenial(client) {
  expect((await client.listTools()).tools.map(({ name }) => name)).toContain("test_region");
  expect((await client.callTool({ name: "test_region", arguments: { region: "Süd" } })).content[0].text).toBe("Süd");
  const denial = await client.callTool({ name: "test_image_content", arguments: {} });
  expect([denial.isError, denial.content[0].text]).toEqual([true, expect.stringContaining("No images")]);
}

describe.each([
  ["stdio", async () => ["--", process.execPath, projectFile("test/conformance/fixture/stdio.js")]],
  ["HTTP", async () => ["--url", await fixtureUrl()]],
])("`serve` in front of %s", (_kind, serverArgs) => {
  async function start() {
    const box = await boxWithRules();
    const options = { requestInit: { headers: await bearer(box, "sdk") } };
    const { url } = await startServe(box, ["--name", "fixture", ...(await serverArgs())]);
    return { box, address: [new URL(`${url}/mcp/fixture`), options] };
  }

  test("a 1.x client calls, reads a denial, and gets progress and sampling", async () => {
    const { address } = await start();
    const client = new FirstClient(INFO, { capabilities: { sampling: {} } });
    client.setRequestHandler(CreateMessageRequestSchema, () => SAMPLE);
    await expectCallsAndDenial(await connected(client, new FirstTransport(...address)));
    const steps = [];
    await client.callTool({ name: "test_tool_with_progress" }, undefined, {
      onprogress: (one) => steps.push(one.progress),
    });
    expect(steps).toEqual([0, 50, 100]);
    const sampled = await client.callTool({ name: "test_sampling", arguments: { prompt: "?" } });
    expect(sampled.content[0].text).toContain("sampled");
  });

  test("a 2026 client calls, reads a denial, and is held once for a call of several rounds", async () => {
    const { box, address } = await start();
    const client = await connected(negotiatingClient(), new StreamableHTTPClientTransport(...address));
    expect(client.getNegotiatedProtocolVersion()).toBe("2026-07-28");
    await expectCallsAndDenial(client);
    const answer = client.callTool({ name: "test_input_required_result_sampling", arguments: {} });
    await expect.poll(() => box.json("pending")).toHaveLength(1);
    await box.output("approve", (await box.json("pending"))[0].id);
    expect((await answer).content[0].text).toContain("sampled");
  });
});

test("a negotiating client falls back to a session where the server behind `serve` is older", async () => {
  const box = sandbox();
  const server = projectFile("node_modules/@modelcontextprotocol/server-filesystem/dist/index.js");
  const { url } = await startServe(box, [
    "--no-auth",
    "--name",
    "files",
    "--",
    process.execPath,
    server,
    box.workspace,
  ]);
  const client = await connected(negotiatingClient(), new StreamableHTTPClientTransport(new URL(`${url}/mcp/files`)));
  expect(client.getNegotiatedProtocolVersion()).toBe("2025-11-25");
  const path = box.write("project/a.txt", "inside");
  expect((await client.callTool({ name: "read_text_file", arguments: { path } })).content[0].text).toBe("inside");
});

test.each([
  ["legacy", "2025-11-25"],
  ["auto", "2026-07-28"],
])("a stdio client in mode %s reaches a remote server through `wrap --url`", async (mode, version) => {
  const { env, workspace } = await boxWithRules();
  const args = [CLI, "wrap", "--url", await fixtureUrl()];
  const transport = new StdioClientTransport({ command: process.execPath, args, env, cwd: workspace });
  const client = await connected(negotiatingClient(mode), transport);
  expect(client.getNegotiatedProtocolVersion()).toBe(version);
  await expectCallsAndDenial(client);
});

test("the client's roots are the workspace, unless `--workspace` names another", async () => {
  const box = sandbox();
  const rules = "rule @outside trigger before_action check !in_workspace enforce skip end";
  await box.output("rules", "load", box.write("rules.ar", rules));
  const path = box.write("root/a.txt", "inside");
  const server = [process.execPath, projectFile("test/proxy/http/scripted-server.js"), box.write("record", "")];
  const isRefused = async (...options) => {
    const { url } = await startServe(box, ["--no-auth", "--name", "files", ...options, "--", ...server]);
    const client = new FirstClient(INFO, { capabilities: { roots: {} } });
    const roots = [{ uri: pathToFileURL(dirname(path)).href }];
    const asked = new Promise((resolve) =>
      client.setRequestHandler(ListRootsRequestSchema, () => resolve() ?? { roots }),
    );
    await connected(client, new FirstTransport(new URL(`${url}/mcp/files`)));
    await asked;
    return (await client.callTool({ name: "read_text_file", arguments: { path } })).isError === true;
  };
  expect([await isRefused(), await isRefused("--workspace", box.workspace)]).toEqual([false, true]);
});
