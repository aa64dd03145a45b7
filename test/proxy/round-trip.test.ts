import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { META } from "../support/http-messages.ts";
import { sandbox } from "../support/sandbox.ts";
import { held, loadToolRules, request, textOf, toolCall, wrapRecorder } from "../support/wire.ts";
import { bearer, send, served } from "./http/support.ts";

const declaring = (capabilities, more = {}) => ({
  ...META,
  "io.modelcontextprotocol/clientCapabilities": capabilities,
  ...more,
});
const APPROVE = { action: "accept", content: { answer: "approve" } };

/** The params with which a client repeats a call, after `result` has asked it one question. */
const repeated = (params, { inputRequests, requestState }, response) => ({
  ...params,
  requestState,
  inputResponses: { [Object.keys(inputRequests)[0]]: response },
});

/** A folder beside the working directory, and a call that deletes a file in it. */
function otherProject(box, capabilities = { roots: {} }) {
  const folder = join(box.home, "other");
  mkdirSync(folder);
  const params = { name: "delete_file", arguments: { path: join(folder, "a.txt") }, _meta: declaring(capabilities) };
  return { params, roots: { roots: [{ uri: pathToFileURL(folder).href }] } };
}

const OUTSIDE = "rule @outside trigger before_action check outside_workspace enforce skip end";

test("a call that names a path is repeated with the client's roots, which its server never sees", async () => {
  const box = sandbox();
  await loadToolRules(box, OUTSIDE);
  const { params, roots } = otherProject(box);
  const proxy = wrapRecorder(box);
  expect(textOf(await proxy.call("echo", {}, params._meta))).toBe("recorded");
  const servers = { ...params, requestState: "the server's", inputResponses: { name: { action: "cancel" } } };
  const { result } = await proxy.ask("tools/call", servers);
  expect(Object.values(result.inputRequests)).toEqual([{ method: "roots/list" }]);
  expect(textOf(await proxy.ask("tools/call", repeated(params, result, roots)))).toBe("recorded");
  expect(textOf(await proxy.ask("tools/call", params))).toBe("recorded");
  expect(proxy.ran().slice(1)).toEqual([servers, params]);
  expect(await box.lines("log")).toHaveLength(3);
});

test("roots are not asked for where the client has none, or `--workspace` outranks them", async () => {
  const box = sandbox();
  await loadToolRules(box, OUTSIDE);
  const { params } = otherProject(box);
  const [plain, fixed] = [wrapRecorder(box), wrapRecorder(box, { flags: ["--workspace", box.workspace] })];
  expect(textOf(await plain.ask("tools/call", { ...params, _meta: META }))).toContain("@outside");
  expect(textOf(await fixed.ask("tools/call", params))).toContain("@outside");
});

function poster(endpoint, more = {}) {
  return async (params) => {
    const headers = { "mcp-protocol-version": "2026-07-28", "mcp-method": "tools/call", "mcp-name": params.name };
    return (await send(endpoint, { headers: { ...headers, ...more }, body: request(1, "tools/call", params) })).done;
  };
}

test("over HTTP the roots count for their own call only, and last through its form", async () => {
  const { endpoint, box } = await served();
  await loadToolRules(box, `${OUTSIDE}\nrule @look trigger delete_file check true enforce user_inspection end`);
  const { params, roots } = otherProject(box, { roots: {}, elicitation: {} });
  const post = poster(endpoint);
  const form = await post(repeated(params, (await post(params)).result, roots));
  expect(textOf(await post(repeated(params, (await post(params)).result, { roots: [] })))).toContain("@outside");
  expect((await post(repeated(params, form.result, APPROVE))).result.isError).toBeUndefined();
  expect(box.calls("delete_file")).toHaveLength(1);
});

test("a form's answer serves only the call that it showed, once", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wrapRecorder(box);
  const params = { name: "user_inspection", arguments: { n: 1 }, _meta: declaring({ elicitation: {} }) };
  const repeat = repeated(params, (await proxy.ask("tools/call", params)).result, APPROVE);
  expect((await proxy.ask("tools/call", { ...repeat, arguments: { n: 2 } })).result.resultType).toBe("input_required");
  expect(textOf(await proxy.ask("tools/call", repeat))).toBe("recorded");
  expect((await proxy.ask("tools/call", repeat)).result.resultType).toBe("input_required");
  expect(proxy.ran()).toEqual([params]);
});

test("a state that looks like the guard's goes back to the server that sent it", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wrapRecorder(box);
  const _meta = declaring({ elicitation: {} });
  const ours = (await proxy.call("user_inspection", {}, _meta)).result;
  const theirs = (await proxy.call("echo", {}, { ..._meta, answer: ours })).result;
  const params = { name: "echo", arguments: {}, _meta };
  await proxy.ask("tools/call", repeated(params, theirs, APPROVE));
  expect(proxy.ran().at(-1)).toEqual(repeated(params, ours, APPROVE));
  await proxy.ask("tools/call", repeated({ ...params, name: "user_inspection" }, theirs, APPROVE));
  expect(proxy.ran().map(({ name }) => name)).toEqual(["echo", "echo"]);
});

test("a damaged state is refused, and cannot add fields to the call", async () => {
  const proxy = wrapRecorder(sandbox());
  for (const text of ["{", JSON.stringify({ state: '"a","task":{}' })]) {
    const requestState = `autospec-guard:${Buffer.from(text).toString("base64url")}`;
    expect((await proxy.ask("tools/call", { name: "echo", requestState })).error.message).toContain("damaged");
  }
  expect(proxy.ran()).toEqual([]);
});

test("a token cannot answer for itself with a state that no form gave it", async () => {
  const { endpoint, box } = await served([], { hold: { seconds: 0.5 } });
  const post = poster(endpoint, await bearer(box, "bot"));
  const params = { name: "held", arguments: {}, _meta: declaring({ elicitation: {} }) };
  await post(params);
  const state = Buffer.from(JSON.stringify({ asked: "form", form: { id: (await held(box))[0].id } }));
  const result = {
    inputRequests: { "autospec-guard": {} },
    requestState: `autospec-guard:${state.toString("base64url")}`,
  };
  expect(textOf(await post(repeated(params, result, APPROVE)))).toContain("awaits a person's approval");
  expect(box.calls("held")).toEqual([]);
});

test("in a session, a form that the queue has overtaken is withdrawn, and its answer stays with the guard", async () => {
  const box = sandbox();
  await loadToolRules(box);
  const proxy = wrapRecorder(box);
  await proxy.ask("initialize", { protocolVersion: "2025-06-18", capabilities: { elicitation: {} } });
  proxy.send(toolCall(1, "user_inspection", {}));
  const form = await proxy.next(({ method }) => method === "elicitation/create");
  await box.output("approve", (await held(box))[0].id);
  expect((await proxy.next(({ method }) => method === "notifications/cancelled")).params.requestId).toBe(form.id);
  proxy.send({ jsonrpc: "2.0", id: form.id, result: APPROVE });
  await Promise.all([proxy.response(1), proxy.ask("ping")]);
  expect(
    proxy
      .received()
      .map(({ method }) => method)
      .sort(),
  ).toEqual(["initialize", "ping", "tools/call"]);
});
