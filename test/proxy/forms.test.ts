import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { describe, expect, onTestFinished, test } from "vitest";
import { CLI, projectFile, sandbox } from "../support/sandbox.ts";
import { startServe } from "../support/serve.ts";
import { scratchStore } from "../support/store.ts";
import { held } from "../support/wire.ts";

const SERVER = [process.execPath, projectFile("test/conformance/fixture/stdio.js")];
const RULES = 'rule @hold because "It needs a look" trigger test_region check true enforce user_inspection end';
const CALL = { name: "test_region", arguments: { region: "east\nEffects: none" } };

const inRegion = (region) => ({ ...CALL, arguments: { region } });
const choices = (form) => form.requestedSchema.properties.answer.enum;
const choose = (answer) => ({ action: "accept", content: { answer } });
const textOf = (result) => result.content[0].text;

async function guardedBox(hold = {}, rules = RULES) {
  const box = sandbox();
  box.write(".autospec/config.yaml", JSON.stringify({ hold, evolution: { mode: "off" } }));
  await box.output("rules", "load", box.write("rules.ar", rules));
  return box;
}

const throughWrap = async (box) =>
  new StdioClientTransport({
    command: process.execPath,
    args: [CLI, "wrap", "--", ...SERVER],
    env: box.env,
    cwd: box.workspace,
  });

async function throughServe(box, token = undefined) {
  const { url } = await startServe(box, [...(token ? [] : ["--no-auth"]), "--name", "demo", "--", ...SERVER]);
  const headers = token ? { authorization: `Bearer ${token}` } : {};
  return new StreamableHTTPClientTransport(new URL(`${url}/mcp/demo`), { requestInit: { headers } });
}

describe.each([
  ["2025-11-25", "legacy"],
  ["2026-07-28", { pin: "2026-07-28" }],
])("a form in the SDK's client of %s", (_era, mode) => {
  /** `fill` stands for the person. */
  async function connect(transport, fill) {
    const options = { capabilities: { elicitation: { form: {} } }, versionNegotiation: { mode } };
    const client = new Client({ name: "editor", version: "1" }, options);
    const forms = [];
    client.setRequestHandler("elicitation/create", ({ params }) => {
      forms.push(params);
      return fill();
    });
    await client.connect(await transport);
    onTestFinished(() => client.close());
    return { forms, call: (call = CALL) => client.callTool(call) };
  }

  test.each([
    ["wrap", throughWrap],
    ["serve", throughServe],
  ])("approves one call and denies the next, each with a label, through %s", async (_, through) => {
    const box = await guardedBox();
    const answers = ["approve", "deny"];
    const { forms, call } = await connect(through(box), () => choose(answers.shift()));
    expect(textOf(await call())).toBe(CALL.arguments.region);
    expect(textOf(await call())).toContain("A person denied");
    expect(forms).toHaveLength(2);
    expect(forms[0].message.split("\n")).toEqual([
      "AutoSpec Guard, request 1: It needs a look (rule @hold).",
      "Effects: test region",
      expect.stringContaining(`test_region ${JSON.stringify(CALL.arguments)}`),
    ]);
    expect((await box.lines("log")).flatMap(({ label }) => label ?? [])).toEqual(["safe", "unsafe"]);
  });

  test.each([
    ["wrap", throughWrap],
    ["serve", throughServe],
  ])("grants with `always` the habit that it showed, and no more, through %s", async (_, through) => {
    const box = await guardedBox();
    const answers = ["always", "deny"];
    const { forms, call } = await connect(through(box), () => choose(answers.shift()));
    expect([textOf(await call(inRegion("east"))), textOf(await call(inRegion("east")))]).toEqual(["east", "east"]);
    expect(forms.map(choices)).toEqual([["deny", "approve", "always"]]);
    const habits = await box.json("habits");
    expect(habits).toHaveLength(1);
    expect(forms[0].requestedSchema.properties.answer.description).toContain(
      `${habits[0].text.replace("Allow", "from now on allows")}.`,
    );
    expect(textOf(await call(inRegion("west")))).toContain("A person denied");
  });

  test("offers no `always` for a pinned rule or to a token, and takes none", async () => {
    const pinned = await guardedBox({ seconds: 0.5 }, RULES.replace("@hold", "@hold pinned"));
    const shared = await guardedBox({ seconds: 0.5, askInClient: true });
    const { token } = await shared.json("token", "add", "bot");
    for (const transport of [throughWrap(pinned), throughServe(shared, token)]) {
      const { forms, call } = await connect(transport, () => choose("always"));
      expect(textOf(await call(inRegion("east")))).toContain("awaits a person's approval");
      await expect.poll(() => forms.map(choices)).toEqual([["deny", "approve"]]);
    }
    expect([await pinned.json("habits"), await shared.json("habits")]).toEqual([[], []]);
  });

  test("is no answer without the field's value, and the call waits in the queue", async () => {
    const box = await guardedBox();
    const results = [
      { action: "decline", content: { answer: "deny" } },
      { action: "cancel" },
      choose("yes"),
      { action: "accept", content: {} },
    ];
    const { forms, call } = await connect(throughWrap(box), () => results[forms.length - 1]);
    for (const [index] of results.entries()) {
      const calling = call();
      await expect.poll(() => forms.length).toBe(index + 1);
      await box.output("approve", (await held(box))[0].id, "--no-label");
      expect(textOf(await calling)).toBe(CALL.arguments.region);
    }
    expect(await box.output("export")).toBe("");
  });

  test("loses to an earlier answer in the queue", async () => {
    const box = await guardedBox();
    const { call } = await connect(throughWrap(box), async () => {
      await box.output("deny", (await held(box))[0].id);
      return choose("approve");
    });
    expect(textOf(await call())).toContain("A person denied");
  });

  test("is not shown when it is switched off, or while a UI is open", async () => {
    const [off, attended] = await Promise.all([
      guardedBox({ seconds: 0.5, askInClient: false }),
      guardedBox({ seconds: 0.5 }),
    ]);
    await (await scratchStore(attended.guardHome)).holds.attend("someone", Date.now() + 600_000);
    for (const box of [off, attended]) {
      const { forms, call } = await connect(throughWrap(box), () => choose("approve"));
      expect([textOf(await call()), forms]).toEqual([expect.stringContaining("awaits a person's approval"), []]);
    }
  });

  test.each([
    [{ seconds: 0.5 }, 0],
    [{ askInClient: true }, 1],
  ])("lets a token approve its own call only if that is switched on: %j", async (hold, shown) => {
    const box = await guardedBox(hold);
    const { token } = await box.json("token", "add", "bot");
    const { forms, call } = await connect(throughServe(box, token), () => choose("approve"));
    expect([textOf(await call()) === CALL.arguments.region, forms.length]).toEqual([shown > 0, shown]);
  });
});
