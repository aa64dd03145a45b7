import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { CreateMessageRequestSchema, ElicitRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { expect, test } from "vitest";
import { CLI, projectFile, sandbox } from "../support/sandbox.ts";

const SERVER = [projectFile("node_modules/@modelcontextprotocol/server-everything/dist/index.js"), "stdio"];

async function tour(box, args) {
  const client = new Client({ name: "test", version: "1" }, { capabilities: { sampling: {}, elicitation: {} } });
  const asked = [];
  const answering = (answer) => (request) => {
    asked.push(request);
    return answer;
  };
  client.setRequestHandler(
    CreateMessageRequestSchema,
    answering({ role: "assistant", model: "m", content: { type: "text", text: "sampled" } }),
  );
  client.setRequestHandler(ElicitRequestSchema, answering({ action: "accept", content: { name: "Example" } }));
  const transport = new StdioClientTransport({
    command: process.execPath,
    args,
    env: box.env,
    cwd: box.workspace,
    stderr: "ignore",
  });
  await client.connect(transport);
  // Read off the wire: the SDK drops a last notice that comes in one chunk with the result.
  const progress = [];
  const deliver = transport.onmessage;
  transport.onmessage = (message) => {
    if (message.method === "notifications/progress") progress.push([message.params.progress, message.params.total]);
    deliver(message);
  };
  const call = (name, input = {}) => client.callTool({ name, arguments: input }, undefined, { onprogress() {} });
  await expect
    .poll(async () => (await client.listTools()).tools.map(({ name }) => name))
    .toContain("trigger-elicitation-request");
  const { resources } = await client.listResources();
  const seen = {
    tools: await client.listTools(),
    prompts: await client.listPrompts(),
    resource: await client.readResource({ uri: resources[0].uri }),
    results: [
      await call("echo", { message: "こんにちは" }),
      await call("get-sum", { a: 2, b: 3 }),
      await call("get-tiny-image"),
      await call("get-structured-content", { location: "Chicago" }),
      await call("trigger-long-running-operation", { duration: 0.3, steps: 3 }),
      await call("trigger-sampling-request", { prompt: "Say something" }),
      await call("trigger-elicitation-request"),
    ],
    progress,
    asked,
  };
  await client.close();
  return seen;
}

test("the reference server gives the same tools, results, progress, sampling and elicitation through the guard", async () => {
  const box = sandbox();
  const direct = await tour(box, SERVER);
  expect(direct.results.filter((result) => result.isError)).toEqual([]);
  expect([direct.progress.length, direct.asked.length]).toEqual([3, 2]);
  expect(await tour(box, [CLI, "wrap", "--", process.execPath, ...SERVER])).toEqual(direct);
});
