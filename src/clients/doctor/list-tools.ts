import type { ChildProcess } from "node:child_process";
import { createInterface } from "node:readline";
import spawn from "cross-spawn";
import { isObject, type JsonObject } from "../../base/json.ts";
import { listOf, tableOf } from "../fields.ts";
import type { Start } from "./start.ts";

const CLIENT_INFO = { name: "autospec-doctor", version: "1" };
const STATELESS_META = {
  "io.modelcontextprotocol/protocolVersion": "2026-07-28",
  "io.modelcontextprotocol/clientCapabilities": {},
  "io.modelcontextprotocol/clientInfo": CLIENT_INFO,
};
const METHOD_NOT_FOUND = -32601;
const STDERR_CHARS = 600;
const STOP_MS = 5000;

/** Starts a stdio server of either era and gives its tools' names. It rejects with the cause and the end of stderr. */
export async function listTools(
  { words: [command = "", ...args], ownEnv, cwd }: Start,
  seconds: number,
): Promise<string[]> {
  const child = spawn(command, args, { env: { ...process.env, ...ownEnv }, cwd, windowsHide: true });
  let stderr = "";
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(-STDERR_CHARS);
  });
  const ended = new Promise<string>((resolve) => {
    child.on("error", (error) => resolve(`it could not be started: ${error.message}`));
    child.on("close", (code, signal) => resolve(`it ended with ${signal ?? `exit code ${code}`}`));
  });
  const listing = converse(requester(child)).catch((error: Error) => error.message);
  const outcome = await Promise.race([listing, ended, after(seconds * 1000, `it did not answer within ${seconds} s`)]);

  child.stdin?.end();
  child.kill();
  await Promise.race([ended, after(STOP_MS, "")]);
  child.kill("SIGKILL");
  // A process that the server has left behind may keep these open.
  for (const stream of [child.stdout, child.stderr]) stream?.destroy();
  if (typeof outcome === "string") throw new Error([outcome, stderr.trim()].filter(Boolean).join("\n"));
  return outcome;
}

function after(ms: number, value: string): Promise<string> {
  return new Promise((resolve) => setTimeout(resolve, ms, value).unref());
}

interface Requester {
  request(method: string, params: JsonObject): Promise<JsonObject>;
  notify(method: string): void;
}

/** `initialize` comes first: a stateless server refuses it and goes on, while an old one may exit on anything else. */
async function converse({ request, notify }: Requester): Promise<string[]> {
  const greeting = await request("initialize", {
    protocolVersion: "2025-11-25",
    capabilities: {},
    clientInfo: CLIENT_INFO,
  });
  if (greeting.result) notify("notifications/initialized");
  else if ((await request("server/discover", { _meta: STATELESS_META })).error) throw refusal(greeting);

  const names: string[] = [];
  let cursor: JsonObject[string];
  do {
    const answer = await request("tools/list", { cursor, _meta: greeting.result ? undefined : STATELESS_META });
    if (tableOf(answer.error).code === METHOD_NOT_FOUND) break;
    if (answer.error) throw refusal(answer);
    names.push(...listOf(tableOf(answer.result).tools).map((tool) => String(tableOf(tool).name)));
    cursor = tableOf(answer.result).nextCursor;
  } while (cursor);
  return names;
}

function refusal({ error }: JsonObject): Error {
  return new Error(`it answered with an error: ${tableOf(error).message}`);
}

function requester({ stdin, stdout }: ChildProcess): Requester {
  const waiting = new Map<unknown, (answer: JsonObject) => void>();
  const send = (message: JsonObject): void => void stdin?.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
  // The process's end is reported by its own event.
  stdin?.on("error", () => {});
  if (stdout) {
    createInterface({ input: stdout }).on("line", (line) => {
      const message = parseMessage(line);
      const { id, method } = message;
      if (method === undefined) waiting.get(id)?.(message);
      else if (method === "ping") send({ id, result: {} });
      else if (id !== undefined) send({ id, error: { code: METHOD_NOT_FOUND, message: "Method not found" } });
    });
  }
  return {
    notify: (method) => send({ method }),
    request: (method, params) =>
      new Promise((resolve) => {
        const id = waiting.size + 1;
        waiting.set(id, resolve);
        send({ id, method, params });
      }),
  };
}

function parseMessage(line: string): JsonObject {
  try {
    const message: unknown = JSON.parse(line);
    return isObject(message) ? message : {};
  } catch {
    return {};
  }
}
