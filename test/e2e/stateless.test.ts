import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { expect, onTestFinished, test } from "vitest";
import { CLI, projectFile, sandbox } from "../support/sandbox.ts";
import { held, loadToolRules } from "../support/wire.ts";

test("a 2026-07-28 client and server work through the guard, with a hold and a denial", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const client = new Client({ name: "modern", version: "1" }, { versionNegotiation: { mode: "auto" } });
  const args = [CLI, "wrap", "--", process.execPath, projectFile("test/e2e/stateless-server.js")];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, env: box.env, cwd: box.workspace }));
  onTestFinished(() => client.close());
  expect(client.getNegotiatedProtocolVersion()).toBe("2026-07-28");
  expect((await client.listTools()).tools).toHaveLength(3);

  const call = (name) => client.callTool({ name, arguments: {} });
  expect((await call("echo")).structuredContent).toEqual({ ran: "echo" });
  expect(await call("skip")).toMatchObject({
    isError: true,
    content: [{ text: expect.stringContaining("Reason for skip") }],
  });
  const waiting = call("user_inspection");
  const [pending] = await held(box);
  expect(pending.client).toBe("modern");
  await box.output("approve", pending.id);
  expect((await waiting).structuredContent).toEqual({ ran: "user_inspection" });
});
