import { discoverOAuthServerInfo, type OAuthDiscoveryState } from "@modelcontextprotocol/sdk/client/auth.js";
import type { FetchLike } from "@modelcontextprotocol/sdk/shared/transport.js";
import { isObject } from "../../base/json.ts";

/** A server's authorisation server, with metadata that has passed the checks that MCP requires of a client. */
export interface Discovery {
  readonly state: OAuthDiscoveryState;
  readonly issuer: string;
  /** Its metadata promises an `iss` parameter in each authorisation response (RFC 9207). */
  readonly promisesIss: boolean;
}

/** Gives undefined if there is no metadata. Throws if there is some that must not be used. */
export async function discover(
  url: URL,
  resourceMetadataUrl: URL | undefined,
  fetch: FetchLike,
): Promise<Discovery | undefined> {
  // The SDK drops the promise of `iss` from OpenID metadata, so the last document is kept as it came.
  let document: unknown;
  const fetchFn: FetchLike = async (address, init) => {
    const response = await fetch(address, init);
    if (response.ok)
      document = await response
        .clone()
        .json()
        .catch(() => undefined);
    return response;
  };
  const state = await discoverOAuthServerInfo(url, { resourceMetadataUrl, fetchFn });
  const { authorizationServerUrl: expected, authorizationServerMetadata: metadata } = state;
  if (!metadata) return undefined;
  const { issuer, code_challenge_methods_supported: challengeMethods } = metadata;
  // Parsing a URL without a path adds a slash, and servers differ in whether they publish that form.
  if (issuer.replace(/\/$/, "") !== expected.replace(/\/$/, "")) {
    throw new Error(`the metadata of ${expected} names another issuer, ${issuer}`);
  }
  if (!challengeMethods?.includes("S256")) {
    throw new Error(`${issuer} does not offer PKCE: its \`code_challenge_methods_supported\` lacks S256`);
  }
  const promisesIss = isObject(document) && document.authorization_response_iss_parameter_supported === true;
  return { state, issuer, promisesIss };
}
