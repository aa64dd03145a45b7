import { createHash, randomUUID } from "node:crypto";
import { json, mockServer, resultFor } from "./support.ts";

/** An MCP server at /mcp that is its own OAuth server. Its refresh tokens work once each. */
export async function authorisationServer(settings = {}, tls = undefined) {
  const state = {
    access: new Set(),
    refresh: new Set(),
    writers: new Set(),
    grants: [],
    expiresIn: 3600,
    isDown: false,
    ...settings,
  };
  const challenges = new Map();

  function issue(response, form) {
    const [access_token, refresh_token] = [randomUUID(), randomUUID()];
    state.access.add(access_token);
    if (state.scope.includes("files:write")) state.writers.add(access_token);
    state.refresh.add(refresh_token);
    state.grants.push(Object.fromEntries(form));
    json(response, { access_token, refresh_token, token_type: "Bearer", expires_in: state.expiresIn });
  }

  const routes = {
    "/resource": (_request, response) =>
      json(response, { resource: `${server.url}/mcp`, authorization_servers: [server.url] }),
    [`/.well-known/${state.document ?? "oauth-authorization-server"}`]: (_request, response) =>
      json(response, {
        issuer: server.url,
        authorization_endpoint: `${server.url}/authorize`,
        token_endpoint: `${server.url}/token`,
        registration_endpoint: state.registers === false ? undefined : `${server.url}/register`,
        response_types_supported: ["code"],
        code_challenge_methods_supported: ["S256"],
        token_endpoint_auth_methods_supported: ["none", "client_secret_post"],
        jwks_uri: `${server.url}/keys`,
        subject_types_supported: ["public"],
        id_token_signing_alg_values_supported: ["RS256"],
        ...state.metadata,
      }),
    "/register": ({ body }, response) => json(response, { ...body, client_id: "registered" }, 201),
    "/authorize"(_request, response, query) {
      const code = randomUUID();
      challenges.set(code, query.get("code_challenge"));
      state.scope = query.get("scope") ?? "";
      const answer = new URLSearchParams({
        ...(state.answer ?? { code, ...(state.sendsIss && { iss: server.url }) }),
        state: query.get("state"),
      });
      response.writeHead(302, { location: `${query.get("redirect_uri")}?${answer}` }).end();
    },
    "/token"({ raw }, response) {
      if (state.isDown) return response.writeHead(503).end();
      const form = new URLSearchParams(raw);
      const proof = createHash("sha256")
        .update(form.get("code_verifier") ?? "")
        .digest("base64url");
      if (challenges.get(form.get("code")) === proof || state.refresh.delete(form.get("refresh_token")))
        issue(response, form);
      else json(response, { error: "invalid_grant" }, 400);
    },
    "/mcp"(request, response) {
      const token = request.headers.authorization?.slice("Bearer ".length);
      if (!state.access.has(token)) {
        response.writeHead(401, { "www-authenticate": `Bearer resource_metadata="${server.url}/resource"` }).end();
      } else if (request.body.params?.name === "write" && !state.writers.has(token)) {
        response.writeHead(403, { "www-authenticate": 'Bearer error="insufficient_scope", scope="files:write"' }).end();
      } else json(response, resultFor(request, { content: [] }));
    },
  };

  const server = await mockServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, server.url);
    if (routes[pathname]) routes[pathname](request, response, searchParams);
    else response.writeHead(404).end();
  }, tls);
  return Object.assign(state, { url: `${server.url}/mcp`, requests: server.requests });
}
