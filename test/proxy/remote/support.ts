import { text } from "node:stream/consumers";
import { expect, onTestFinished } from "vitest";
import { remoteServer } from "../../../src/proxy/remote/remote-server.ts";
import { listenOnLoopback } from "../../support/loopback.ts";

export const INITIALIZE = {
  jsonrpc: "2.0",
  id: "hello",
  method: "initialize",
  params: { protocolVersion: "2025-11-25" },
};
export const INITIALIZED = { jsonrpc: "2.0", method: "notifications/initialized" };

/** A server that records each request and answers it with `handle(request, response)`. */
export async function mockServer(handle, tls = undefined) {
  const requests = [];
  const server = await listenOnLoopback(async (incoming, response) => {
    const raw = await text(incoming);
    const { method, url, headers } = incoming;
    const request = { method, url, headers, raw, body: raw.startsWith("{") ? JSON.parse(raw) : {}, isClosed: false };
    response.on("close", () => Object.assign(request, { isClosed: true }));
    requests.push(request);
    handle(request, response);
  }, tls);
  onTestFinished(server.close);
  return { ...server, requests };
}

export function json(response, body, status = 200, headers = {}) {
  response.writeHead(status, { "content-type": "application/json", ...headers });
  response.end(typeof body === "string" ? body : JSON.stringify(body));
}

export function stream(response, first = ":\n\n") {
  response.writeHead(200, { "content-type": "text/event-stream" }).write(first);
  return response;
}

export const resultFor = ({ body }, result = {}) => ({ jsonrpc: "2.0", id: body.id, result });

/** The client's end of `remoteServer`. */
export function connectTo(url, options = {}) {
  return connectThrough(remoteServer({ url, home: process.env.HOME, ...options }));
}

export function connectThrough(connect) {
  const received = [];
  const gone = [];
  const upstream = connect({
    message: (bytes) => received.push(bytes.toString()),
    drain() {},
    gone: (reason, failed) => gone.push({ reason, failed }),
  });
  onTestFinished(() => upstream.close(true));
  const messages = () => received.map((line) => JSON.parse(line));
  const send = (message) => upstream.send(Buffer.from(typeof message === "string" ? message : JSON.stringify(message)));
  const answer = async (id) => {
    const find = () => messages().find((message) => message.id === id && !message.method);
    await expect.poll(find, { interval: 5 }).toBeDefined();
    return find();
  };
  const ask = (message) => {
    send(message);
    return answer(message.id);
  };
  return { upstream, received, gone, messages, send, answer, ask };
}
