import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { login } from "../../../src/proxy/remote/login.ts";
import { stateless, toolCall } from "../../support/http-messages.ts";
import { jsonLines, sandbox } from "../../support/sandbox.ts";
import { authorisationServer } from "./authorisation-server.ts";
import { connectTo, json, mockServer, resultFor } from "./support.ts";

const read = (id) => stateless(toolCall(id, "read"));

async function setUp(settings) {
  const box = sandbox();
  const server = await authorisationServer(settings);
  const home = box.guardHome;
  const signIn = (options) =>
    login({ url: new URL(server.url), home, port: 0, open: (page) => fetch(page), ...options });
  const refreshes = () => server.grants.filter(({ grant_type }) => grant_type === "refresh_token");
  return { box, server, signIn, refreshes, connect: () => connectTo(server.url, { home }) };
}

test("`wrap --url` says to log in, works after `login`, and stops working after `login --forget`", async () => {
  const { box, server } = await setUp();
  const wrapped = async () =>
    jsonLines((await box.run(["wrap", "--url", server.url], { input: `${JSON.stringify(read(1))}\n` })).stdout)[0];
  expect((await wrapped()).error.message).toContain(`autospec login ${server.url}`);

  const child = box.start(["login", server.url]);
  const exited = once(child, "exit");
  const [printed] = await once(child.stderr, "data");
  await fetch(/http:\S+/.exec(printed)[0]);
  expect(await exited).toEqual([0, null]);
  expect((await wrapped()).result).toEqual({ content: [] });

  await box.output("login", "--forget", server.url);
  expect((await wrapped()).error.message).toContain("autospec login");
});

test.skipIf(process.platform === "win32")("only their owner can read the tokens", async () => {
  const { box, signIn } = await setUp();
  await signIn();
  const folder = join(box.guardHome, "oauth");
  const modes = ["", ...readdirSync(folder)].map((name) => statSync(join(folder, name)).mode & 0o777);
  expect(modes).toEqual([0o700, 0o600]);
});

test("a running connection picks up a later sign-in", async () => {
  const { signIn, connect } = await setUp();
  const client = connect();
  expect((await client.ask(read(1))).error).toBeDefined();
  await signIn();
  expect((await client.ask(read(2))).result).toBeDefined();
});

test("a token that has expired is refreshed before it is sent", async () => {
  const { server, signIn, connect, refreshes } = await setUp({ expiresIn: 0 });
  await signIn();
  const [expired] = server.access;
  server.expiresIn = 3600;
  expect((await connect().ask(read(1))).result).toBeDefined();
  expect(refreshes()).toEqual([expect.objectContaining({ resource: server.url })]);
  expect(server.requests.map(({ headers }) => headers.authorization)).not.toContain(`Bearer ${expired}`);
});

test("connections that lose their token together refresh it once", async () => {
  const { server, signIn, connect, refreshes } = await setUp();
  await signIn();
  server.access.clear();
  const answers = await Promise.all(
    [connect(), connect(), connect()].flatMap((one) => [one.ask(read(1)), one.ask(read(2))]),
  );
  expect(answers.filter(({ result }) => result)).toHaveLength(6);
  expect(refreshes()).toHaveLength(1);
});

test("an outage keeps the grant, and a refused refresh asks for a new sign-in", async () => {
  const { server, signIn, connect } = await setUp();
  await signIn();
  const client = connect();
  server.access.clear();
  server.isDown = true;
  expect((await client.ask(read(1))).error.message).toContain("could not be refreshed");
  server.isDown = false;
  expect((await client.ask(read(2))).result).toBeDefined();
  server.access.clear();
  server.refresh.clear();
  expect((await client.ask(read(3))).error.message).toContain("autospec login");
});

test("a missing scope is named in the command to run", async () => {
  const { signIn, connect } = await setUp();
  await signIn();
  expect((await connect().ask(stateless(toolCall(1, "write")))).error.message).toContain("--scope 'files:write'");
});

test("a step-up asks for the old scopes too, and a running connection uses it", async () => {
  const { server, signIn, connect } = await setUp();
  await signIn({ scope: "files:read" });
  const client = connect();
  expect((await client.ask(stateless(toolCall(1, "write")))).error.message).toContain("'files:read files:write'");
  await signIn({ scope: "files:write" });
  expect(server.scope).toBe("files:read files:write");
  expect((await client.ask(stateless(toolCall(2, "write")))).result).toBeDefined();
});

test("the client registers as a native application", async () => {
  const { server, signIn } = await setUp();
  await signIn();
  expect(server.requests.find(({ url }) => url === "/register").body.application_type).toBe("native");
});

describe.each(["oauth-authorization-server", "openid-configuration"])("with the metadata %s", (document) => {
  test.each([
    [{ issuer: "https://other.example" }, "names another issuer"],
    [{ code_challenge_methods_supported: undefined }, "PKCE"],
    [{ code_challenge_methods_supported: ["plain"] }, "PKCE"],
  ])("%j is refused before a client is registered", async (metadata, message) => {
    const { server, signIn } = await setUp({ document, metadata });
    await expect(signIn()).rejects.toThrow(message);
    expect(server.requests.map(({ url }) => url)).not.toContain("/register");
  });

  test("a promised `iss` must come", async () => {
    const metadata = { authorization_response_iss_parameter_supported: true };
    const { server, signIn } = await setUp({ document, metadata });
    await expect(signIn()).rejects.toThrow("lacks the `iss`");
    server.sendsIss = true;
    await signIn();
    expect(server.grants).toHaveLength(1);
  });
});

test("a return with another state is ignored", async () => {
  const { signIn, server } = await setUp();
  let stray: Response;
  const open = async (page) => {
    stray = await fetch(`${page.searchParams.get("redirect_uri")}?code=forged&state=other`);
    await fetch(page);
  };
  await signIn({ open });
  expect([stray.status, server.grants.length]).toEqual([400, 1]);
});

test("a server that registers no clients takes one that was registered by hand", async () => {
  const { signIn, server } = await setUp({ registers: false });
  await expect(signIn()).rejects.toThrow("--client-id");
  await signIn({ client: { client_id: "mine", client_secret: "hush" } });
  expect(server.grants).toEqual([expect.objectContaining({ client_id: "mine", client_secret: "hush" })]);
});

test.each([
  [{ error: "access_denied" }, "access_denied"],
  [{ code: "c", iss: "https://other.example" }, "the answer came from https://other.example"],
])("a sign-in that comes back with %j fails and gets no token", async (answer, message) => {
  const { signIn, server } = await setUp({ answer });
  await expect(signIn()).rejects.toThrow(message);
  expect(server.requests.map(({ url }) => url)).not.toContain("/token");
});

test("a server without OAuth is reported as such", async () => {
  const { signIn } = await setUp();
  const open = await mockServer((one, response) =>
    one.url === "/mcp" ? json(response, resultFor(one)) : json(response, {}, 404),
  );
  await expect(signIn({ url: new URL(`${open.url}/mcp`) })).rejects.toThrow("does not ask for a sign-in");
});
