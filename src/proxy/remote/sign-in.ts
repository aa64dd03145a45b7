import { messageOf } from "../../base/errors.ts";
import { type Grant, GrantFile } from "./grant-file.ts";
import { fetchWithin } from "./http-client.ts";

const EXPIRY_MARGIN_MS = 30_000;
const REFRESH_MS = 20_000;
/** The OAuth errors that say that a grant will never work again. */
const FINAL_ERRORS = ["invalid_grant", "invalid_client", "unauthorized_client"];

/** The access token that `autospec login` got for one server, kept fresh. */
export class SignIn {
  private readonly file: GrantFile;
  private grant: Grant | undefined;
  private replacing: Promise<string | undefined> | undefined;

  constructor(home: string, url: URL) {
    this.file = new GrantFile(home, url);
    this.grant = this.file.read();
  }

  get scope(): string | undefined {
    return scopeOf(this.grant);
  }

  /** The token of a later sign-in than the one that gave `stale`, if there has been one. */
  storedSince(stale: string | undefined): string | undefined {
    this.grant = this.file.read();
    const token = this.grant?.tokens.access_token;
    return token === stale ? undefined : token;
  }

  async accessToken(): Promise<string | undefined> {
    const { grant } = this;
    if (!grant?.tokens.refresh_token || !isExpiring(grant)) return grant?.tokens.access_token;
    // If the refresh fails, the old token may still be valid. If it is not, the server's 401 calls `replace` again and
    // reports the error.
    return this.replace(grant.tokens.access_token).catch(() => grant.tokens.access_token);
  }

  /**
   * A token to use in place of `stale`: one that was stored meanwhile, or a refreshed one. Undefined if the user must
   * sign in again.
   */
  replace(stale: string | undefined): Promise<string | undefined> {
    this.replacing ??= this.renew(stale).finally(() => (this.replacing = undefined));
    return this.replacing;
  }

  private async renew(stale: string | undefined): Promise<string | undefined> {
    this.grant = this.file.read();
    this.grant &&= await this.file.locked(async () => {
      const stored = this.file.read();
      if (!stored || (stored.tokens.access_token !== stale && !isExpiring(stored))) return stored;
      const refreshed = await refresh(stored);
      if (refreshed) this.file.write(refreshed);
      else this.file.remove();
      return refreshed;
    });
    return this.grant?.tokens.access_token;
  }
}

export function scopeOf(grant: Grant | undefined): string | undefined {
  return grant?.tokens.scope ?? grant?.scope;
}

/** The union of lists of scopes. A token with only the newly wanted ones would lose what already works. */
export function joinScopes(...lists: readonly (string | undefined)[]): string {
  return [...new Set(lists.flatMap((list) => list?.match(/\S+/g) ?? []))].join(" ");
}

function isExpiring({ tokens, issuedAt }: Grant): boolean {
  if (tokens.expires_in === undefined) return false;
  const lifeMs = tokens.expires_in * 1000;
  return Date.now() > issuedAt + lifeMs - Math.min(EXPIRY_MARGIN_MS, lifeMs / 10);
}

async function refresh(grant: Grant): Promise<Grant | undefined> {
  const refreshToken = grant.tokens.refresh_token;
  if (refreshToken === undefined) return undefined;
  const { refreshAuthorization } = await import("@modelcontextprotocol/sdk/client/auth.js");
  const issuedAt = Date.now();
  try {
    const tokens = await refreshAuthorization(grant.authorizationServer, {
      metadata: grant.metadata,
      clientInformation: grant.client,
      resource: grant.resource,
      refreshToken,
      fetchFn: (url, init) => fetchWithin(REFRESH_MS, url, init),
    });
    return { ...grant, tokens, issuedAt };
  } catch (error) {
    if (FINAL_ERRORS.includes((error as { errorCode?: string }).errorCode ?? "")) return undefined;
    throw new Error(`the sign-in could not be refreshed at ${grant.authorizationServer}: ${messageOf(error)}`);
  }
}
