import { readFileSync } from "node:fs";
import { request as httpRequest } from "node:http";
import { join } from "node:path";
import { createParser } from "eventsource-parser";
import { expect, onTestFinished } from "vitest";
import { request, stateless, toolCall } from "../../support/http-messages.ts";
import { jsonLines, projectFile, sandbox } from "../../support/sandbox.ts";
import { startServe } from "../../support/serve.ts";

const RULES = `
rule @hold trigger held check true enforce user_inspection end
rule @refuse because "Never this tool" trigger refused check true enforce skip end
rule @halt trigger halting check true enforce stop end
`;

let storeWithRules: Buffer | undefined;

/** A sandbox with rules that hold the tool `held`, refuse `refused` and halt on `halting`. */
export async function guardedBox(config = {}) {
  const box = sandbox();
  const record = box.write("received.jsonl", "");
  const command = [process.execPath, projectFile("test/proxy/http/scripted-server.js"), record];
  box.write(".autospec/config.yaml", JSON.stringify(typeof config === "function" ? config(command) : config));
  if (storeWithRules) box.write(".autospec/store.db", storeWithRules);
  else await box.output("rules", "load", box.write("rules.ar", RULES));
  storeWithRules ??= readFileSync(join(box.guardHome, "store.db"));
  const raw = () => readFileSync(record, "utf8");
  const calls = (name) => jsonLines(raw()).filter(({ params }) => params?.name === name);
  return { ...box, command, raw, received: () => jsonLines(raw()), calls };
}

/** `serve` in front of the scripted server, at `endpoint`. */
export async function served(args = ["--no-auth"], config = {}, env = {}) {
  const box = await guardedBox(config);
  const service = await startServe(box, [...args, "--name", "demo", "--", ...box.command], env);
  return { ...service, box, endpoint: `${service.url}/mcp/demo` };
}

export async function bearer(box, name, role = "agent") {
  return { authorization: `Bearer ${(await box.output("token", "add", name, "--role", role)).trim()}` };
}

/** Resolves with the response's headers. Its messages gather in `messages`, and `done` gives the last. */
export function send(url, { method = "POST", headers = {}, body } = {}) {
  const accept = "application/json, text/event-stream";
  const outgoing = httpRequest(url, {
    method,
    agent: false,
    headers: { accept, "content-type": "application/json", ...headers },
  });
  onTestFinished(() => void outgoing.destroy());
  outgoing.end(typeof body === "object" ? JSON.stringify(body) : body);
  return new Promise((resolve, reject) => {
    outgoing.on("error", reject).on("response", (response) => {
      const isStream = response.headers["content-type"] === "text/event-stream";
      const reply = {
        status: response.statusCode,
        headers: response.headers,
        isStream,
        response,
        text: "",
        messages: [],
      };
      const parser = createParser({
        onEvent({ id, data }) {
          reply.lastEventId = id;
          if (data) reply.messages.push(JSON.parse(data));
        },
      });
      response
        .setEncoding("utf8")
        .on("error", () => {})
        .on("data", (chunk) => {
          reply.text += chunk;
          if (isStream) parser.feed(chunk);
        });
      const last = () => (isStream ? reply.messages.at(-1) : reply.text.startsWith("{") && JSON.parse(reply.text));
      const done = new Promise((closed) => response.on("close", closed)).then(last);
      resolve(Object.assign(reply, { done, close: () => outgoing.destroy() }));
    });
  });
}

function clientOver(post) {
  return { post, call: async (...args) => (await post(toolCall(...args))).done };
}

/** A client of 2026-07-28. */
export function statelessClient(url, headers = {}, name = "test") {
  return clientOver((message, more = {}) =>
    send(url, {
      body: stateless(message, { "io.modelcontextprotocol/clientInfo": { name, version: "1" } }),
      headers: {
        "mcp-protocol-version": "2026-07-28",
        "mcp-method": message.method,
        ...(message.params.name && { "mcp-name": message.params.name }),
        ...headers,
        ...more,
      },
    }),
  );
}

export const initialize = (name = "test", protocolVersion = "2025-11-25") =>
  request(0, "initialize", { protocolVersion, capabilities: {}, clientInfo: { name, version: "1" } });

/** A client of the revisions with sessions, after its handshake. */
export async function sessionClient(url, ownHeaders = {}, name = "test") {
  const greeting = await send(url, { headers: ownHeaders, body: initialize(name) });
  expect((await greeting.done).result).toBeDefined();
  const headers = { ...ownHeaders, "mcp-session-id": greeting.headers["mcp-session-id"] };
  const post = (body) => send(url, { headers, body });
  expect((await post({ jsonrpc: "2.0", method: "notifications/initialized" })).status).toBe(202);
  return {
    ...clientOver(post),
    headers,
    listen: (more) => send(url, { method: "GET", headers: { ...headers, ...more } }),
  };
}

export const CLIENTS = [
  ["with sessions", sessionClient],
  ["stateless", statelessClient],
];

export const textOf = ({ result }) => result.content[0].text;
export const valueIn = (response) => JSON.parse(textOf(response));

export function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
