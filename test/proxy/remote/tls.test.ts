import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get } from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { stateless, toolCall } from "../../support/http-messages.ts";
import { listenOnLoopback } from "../../support/loopback.ts";
import { jsonLines, sandbox } from "../../support/sandbox.ts";
import { authorisationServer } from "./authorisation-server.ts";
import { json, mockServer, resultFor } from "./support.ts";

const file = (name) => join(process.env.HOME, name);
const trust = () => ({ NODE_EXTRA_CA_CERTS: file("authority.pem") });
const tls = () => ({ key: readFileSync(file("server.key")), cert: readFileSync(file("server.pem")) });

/** A private authority, and its certificate for 127.0.0.1 and mcp.test. */
function makeCertificates() {
  const openssl = (line) => execFileSync("openssl", line.split(" "), { cwd: process.env.HOME, stdio: "pipe" });
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
  openssl(`${request} -subj /CN=authority -keyout authority.key -out authority.pem`);
  openssl(
    `${request} -subj /CN=server -keyout server.key -out server.pem -CA authority.pem -CAkey authority.key ` +
      "-addext subjectAltName=IP:127.0.0.1,DNS:mcp.test -addext basicConstraints=CA:FALSE",
  );
}

/** Tunnels to the port that it is asked for, always on loopback. It answers plain requests itself. */
async function proxyServer({ status = 200 } = {}) {
  const seen = [];
  const proxy = await listenOnLoopback((request, response) => {
    seen.push({ target: request.url });
    json(response, { jsonrpc: "2.0", id: 1, result: { content: [] } });
  });
  proxy.server.on("connect", ({ url, headers }, socket) => {
    seen.push({ target: url, credentials: headers["proxy-authorization"] });
    socket.on("error", () => {}).write(`HTTP/1.1 ${status} Status\r\n\r\n`);
    if (status !== 200) return socket.end();
    socket.pipe(connect(Number(url.split(":").at(-1)), "127.0.0.1").on("error", () => {})).pipe(socket);
  });
  onTestFinished(proxy.close);
  return { url: proxy.url, seen };
}

const answering = (options) => mockServer((one, response) => json(response, resultFor(one, { content: [] })), options);

async function callThroughWrap(url, env, box = sandbox()) {
  const input = `${JSON.stringify(stateless(toolCall(1, "read")))}\n`;
  const child = box.start(["wrap", "--url", url], env);
  child.stdin.write(input);
  const [line] = await once(child.stdout, "data");
  return jsonLines(String(line))[0];
}

const hasOpenssl3 = /^OpenSSL [3-9]/.test(String(spawnSync("openssl", ["version"]).stdout));

describe.skipIf(!hasOpenssl3)("over TLS", () => {
  beforeAll(makeCertificates);

  test("a private authority is refused until it is trusted", async () => {
    const server = await answering(tls());
    expect((await callThroughWrap(server.url, {})).error.message).toContain("certificate");
    expect(server.requests).toEqual([]);
    expect((await callThroughWrap(server.url, trust())).result).toEqual({ content: [] });
  });

  test("HTTPS_PROXY tunnels, with its own credentials, and the server's name is still checked", async () => {
    const [server, proxy] = await Promise.all([answering(tls()), proxyServer()]);
    const { port } = new URL(server.url);
    const env = { ...trust(), HTTPS_PROXY: proxy.url.replace("http://", "me:hush@") };
    expect((await callThroughWrap(`https://mcp.test:${port}/`, env)).result).toEqual({ content: [] });
    expect(proxy.seen).toEqual([{ target: `mcp.test:${port}`, credentials: `Basic ${btoa("me:hush")}` }]);
    expect(server.requests[0].headers["proxy-authorization"]).toBeUndefined();
    expect((await callThroughWrap(`https://other.test:${port}/`, env)).error.message).toContain("altnames");
  });

  test("NO_PROXY, and plain HTTP to this machine, go past the proxy", async () => {
    const [secure, plain, proxy] = await Promise.all([answering(tls()), answering(), proxyServer()]);
    const env = { ...trust(), HTTPS_PROXY: proxy.url, HTTP_PROXY: proxy.url };
    await callThroughWrap(secure.url, { ...env, NO_PROXY: "other.test, 127.0.0.1" });
    await callThroughWrap(plain.url, env);
    expect([secure.requests.length, plain.requests.length, proxy.seen]).toEqual([1, 1, []]);
  });

  test("HTTP_PROXY is sent a plain request whole", async () => {
    const proxy = await proxyServer();
    await callThroughWrap("http://mcp.test/mcp", { http_proxy: proxy.url });
    expect(proxy.seen).toEqual([{ target: "http://mcp.test/mcp" }]);
  });

  test("a proxy that refuses, or is no URL, is named in the error without its password", async () => {
    const [server, proxy] = await Promise.all([answering(tls()), proxyServer({ status: 407 })]);
    expect((await callThroughWrap(server.url, { HTTPS_PROXY: proxy.url })).error.message).toMatch(/proxy.*407/i);
    const { error } = await callThroughWrap(server.url, { HTTPS_PROXY: "http://me:hush@[" });
    expect(error.message).toMatch(/failed: HTTPS_PROXY is not a URL$/);
  });

  test("a sign-in and its refresh go through the proxy", async () => {
    const [server, proxy] = await Promise.all([authorisationServer({}, tls()), proxyServer()]);
    const box = sandbox();
    const env = { ...trust(), HTTPS_PROXY: proxy.url };
    const child = box.start(["login", server.url], env);
    const exited = once(child, "exit");
    const page = /https:\S+/.exec((await once(child.stderr, "data"))[0])[0];
    const [redirect] = await once(get(page, { ca: readFileSync(file("authority.pem")) }), "response");
    await fetch(redirect.resume().headers.location);
    expect(await exited).toEqual([0, null]);
    expect(proxy.seen).not.toEqual([]);
    server.access.clear();
    expect((await callThroughWrap(server.url, env, box)).result).toEqual({ content: [] });
    expect(server.grants.map(({ grant_type }) => grant_type)).toEqual(["authorization_code", "refresh_token"]);
  });
});
