import { expect, onTestFinished, test, vi } from "vitest";
import { InputError } from "../../../src/base/errors.ts";
import { remoteReview } from "../../../src/review/http/client.ts";
import { OPERATIONS } from "../../../src/review/http/operations.ts";
import { reviewApi } from "../../../src/review/http/routes.ts";
import { addToken } from "../../../src/serve/tokens.ts";
import { activeVersion } from "../../../src/versions/versions.ts";
import { readWhole } from "../../store/whole.ts";
import { listenOnLoopback } from "../../support/loopback.ts";
import { sandbox } from "../../support/sandbox.ts";
import { startServe } from "../../support/serve.ts";
import { holdCall, scratchStore } from "../../support/store.ts";
import { RECORDING_SERVER } from "../../support/wire.ts";

const RULES = 'rule @ask_first trigger "erase" check true enforce user_inspection end\n';

/** Stated here a second time, so that a route cannot get the wrong role unnoticed. */
const CHANGE_RULES = [
  "/change-rule",
  "/save-rules",
  "/grant",
  "/narrow-habit",
  "/forget-habit",
  "/accept",
  "/reject",
  "/rollback",
  "/evolve",
];

async function serving(...flags) {
  const box = sandbox();
  box.write(".autospec/config.yaml", "evolution:\n  newLabels: 1000\n");
  const store = await scratchStore(box.guardHome);
  await activeVersion(store);
  const tokens = {};
  for (const role of ["agent", "reviewer", "admin"]) tokens[role] = await addToken(store, `the-${role}`, role);
  const start = (...more) =>
    startServe(box, [...more, "--", process.execPath, RECORDING_SERVER, box.write("record", "")]);
  const service = await start(...flags);
  const { url } = service;
  const send = (method, path, token, body = undefined) =>
    fetch(`${url}/api${path}`, { method, body, headers: token ? { authorization: `Bearer ${token}` } : {} });
  return { store, tokens, url, service, start, send, as: (role) => remoteReview({ url, token: tokens[role] }) };
}

test.each([[[]], [["--no-auth"]]])(
  "every route refuses no token, a revoked one and the wrong role, with flags %j",
  async (flags) => {
    const { store, tokens, send } = await serving(...flags);
    const revoked = await addToken(store, "former", "admin");
    expect((await send("GET", "/queue", revoked)).status).toBe(200);
    await store.tokens.revoke("former");
    const id = await holdCall(store);
    const before = await readWhole(store);
    const bodies = {
      "/answer": { id, approved: true, label: true },
      "/label": { ref: `call:${id}`, label: "safe" },
      "/save-rules": { parent: 1, text: RULES },
    };

    const routes = new Set(reviewApi({}).routes.map(({ method, path }) => `${method} ${path}`));
    expect(routes.size).toBe(Object.keys(OPERATIONS).length + 1);
    for (const route of routes) {
      const [method, path] = route.split(" ");
      const status = async (token, body = bodies[path] ?? {}) => {
        const response = await send(method, path, token, method === "POST" ? JSON.stringify(body) : undefined);
        await response.body?.cancel();
        return response.status;
      };
      const statuses = [
        await status(undefined),
        await status("asg_unknown"),
        await status(revoked),
        await status(tokens.agent),
      ];
      expect(statuses, route).toEqual([401, 401, 401, 403]);
      // A body that is refused once the role has been accepted, so that nothing changes.
      const invalid = { unknown: true };
      const letIn = method === "POST" ? [400] : [200, 400];
      expect(CHANGE_RULES.includes(path) ? [403] : letIn, route).toContain(await status(tokens.reviewer, invalid));
      expect(letIn, route).toContain(await status(tokens.admin, invalid));
    }
    expect(await readWhole(store)).toEqual(before);
  },
);

test("a reviewer reads, answers, labels and resumes, under the token's name", async () => {
  const { store, as } = await serving();
  const review = as("reviewer");
  const id = await holdCall(store, { session: "a&b=c é", arguments: { command: "rm -r ~/notes" } });
  expect(await review.overview()).toMatchObject({ by: "the-reviewer", version: 1 });
  expect(await review.queue()).toMatchObject([{ id, rules: ["risky_delete"] }]);
  expect(await review.call({ id })).toMatchObject({ id, parts: [{ text: "rm -r ~/notes" }] });
  expect(await review.calls({ limit: 5, session: "a&b=c é", labelled: false, before: undefined })).toMatchObject([
    { id },
  ]);
  expect(await review.secondLook()).toEqual([]);
  await review.attend({ window: "w", open: true });
  expect(await store.holds.isAttended()).toBe(true);

  const reply = { id, approved: false, label: true, note: "Keep them", halt: true };
  expect(await review.answer(reply)).toEqual({ accepted: true });
  expect(await as("admin").answer(reply)).toMatchObject({
    accepted: false,
    answer: { by: "the-reviewer", note: "Keep them" },
  });
  expect(await store.labels.get(`call:${id}`)).toMatchObject({ label: "unsafe", by: "the-reviewer" });
  await review.label({ ref: `call:${id}`, label: null });
  await review.resume({ session: "a&b=c é" });
  expect(await review.sessions()).toEqual([expect.not.objectContaining({ halted: expect.anything() })]);
  expect((await store.labels.counts()).unsafe).toBe(0);
  await expect(review.saveRules({ parent: 1, text: RULES })).rejects.toEqual(
    new InputError("this needs a token with the role admin"),
  );
});

test("an admin changes the rules, and each version has the token's name", async () => {
  const { store, as } = await serving();
  const review = as("admin");
  expect(await review.saveRules({ parent: 1, text: RULES })).toEqual({ version: 2 });
  expect(await review.changeRule({ parent: 2, rule: "ask_first", enforce: "skip" })).toEqual({ version: 3 });
  await expect(review.saveRules({ parent: 3, text: "rule @broken" })).rejects.toBeInstanceOf(InputError);
  expect(await review.rollBack({ version: 2 })).toEqual({ version: 4 });
  expect(await review.rules()).toMatchObject({ version: 4, rules: [{ id: "ask_first", enforce: "user_inspection" }] });
  expect(await review.revision({ kind: "version", id: 3 })).toMatchObject({ author: "the-admin", parent: 2 });
  expect(await review.replay({ kind: "version", id: 3 })).toEqual({ calls: 0, differences: [] });
  expect((await review.history()).revisions.slice(0, 3).map(({ author }) => author)).toEqual(
    Array(3).fill("the-admin"),
  );
  await review.evolve();
  await expect.poll(() => store.runs.counts()).toEqual({ unchanged: 1 });
});

test("a bad request gets its cause, and changes nothing", async () => {
  const { store, tokens, send } = await serving();
  const id = await holdCall(store);
  const cases = [
    ["POST", "/answer", "{", 400, /not valid JSON/],
    ["POST", "/answer", "[]", 400, /expected object/],
    ["POST", "/answer", JSON.stringify({ id, approved: "false", label: true }), 400, /^approved: /],
    ["POST", "/answer", JSON.stringify({ id, approved: true, label: true, by: "another" }), 400, /"by"/],
    ["POST", "/label", JSON.stringify({ ref: "call:99", label: "safe" }), 400, /call:99/],
    ["POST", "/save-rules", "x".repeat(5e6), 413, /larger than 4 MB/],
    ["GET", "/call?id=1e3", undefined, 400, /^id: expected a whole number/],
    ["GET", "/call", undefined, 400, /^id: this field is missing$/],
    ["GET", "/answer", undefined, 404, /the review API has no GET/],
    ["GET", "/calls?limit=99999", undefined, 400, /^limit: /],
  ];
  for (const [method, path, body, status, error] of cases) {
    const response = await send(method, path, tokens.admin, body);
    expect([response.status, await response.json()]).toEqual([status, { error: expect.stringMatching(error) }]);
  }
  expect(await store.holds.pending()).toHaveLength(1);
});

test("the event stream ends when its token is revoked", async () => {
  const { store, tokens, send } = await serving();
  const response = await send("GET", "/events", tokens.reviewer);
  await store.tokens.revoke("the-reviewer");
  expect(await response.text()).toMatch(/^(event: change\ndata: \{\}\n\n)+$/);
});

test("a subscriber outlasts a restart of the server", async () => {
  const { store, url, service, start, as } = await serving();
  const review = as("reviewer");
  let seen = "nothing yet";
  const look = async () => {
    seen = await review.queue().catch(String);
  };
  onTestFinished(review.subscribe(look));
  await expect.poll(() => seen).toEqual([]);
  expect(await service.stop()).toBe(0);
  await expect.poll(() => seen).toMatch(/^Error: cannot reach/);
  await start("--port", new URL(url).port);
  const id = await holdCall(store);
  await expect.poll(() => seen).toMatchObject([{ id }]);
});

test("the client follows no redirect, and says when something else answers", async () => {
  const asked = vi.fn((_, response) => response.writeHead(307, { location: "/elsewhere" }).end());
  const other = await listenOnLoopback(asked);
  onTestFinished(other.close);
  await expect(remoteReview({ url: `${other.url}/guard/`, token: "t" }).queue()).rejects.toThrow(/status 307/);
  expect(asked.mock.calls.map(([request]) => request.url)).toEqual(["/guard/api/queue"]);
  expect(() => remoteReview({ url: "guard.example.com", token: "t" })).toThrow(InputError);
});
