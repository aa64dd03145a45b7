import type { Peer } from "../../guard/decision.ts";

/** A token, as the gateway knows it. */
export interface TokenIdentity {
  readonly name: string;
  /** No other token ever has it, not even a later one with the same name. */
  readonly id: string;
}

/** All that is known of who sends a request. */
export interface Sender {
  /** Absent without authentication. */
  readonly token: TokenIdentity | undefined;
  /** Its `Autospec-Session` header. */
  readonly ownSession: string | undefined;
  /** The client's name for itself, which nobody has checked. */
  readonly name: string;
  /** Unique to its MCP session, in the revisions that have one. */
  readonly connection?: string;
  /** What else tells stateless clients apart: their network address, version and user agent. */
  readonly traits: readonly (string | undefined)[];
}

export interface IdentitySettings {
  /** From `AUTOSPEC_SESSION`. */
  readonly namedSession: string | undefined;
  readonly serverCount: number;
}

export type Identity = Pick<Peer, "client" | "caller" | "sessionKey" | "sessionIsNamed" | "approvalScope">;

/**
 * A session should be wide, so that what an agent read through one server or replica is known to the others. An
 * approval should be narrow, so that only the client that was held can spend it.
 */
export function identify(sender: Sender, { namedSession, serverCount }: IdentitySettings): Identity {
  const { token, ownSession, name, connection, traits } = sender;
  const client = connection === undefined ? `client:${name}` : `connection:${connection}`;
  const owner = token === undefined ? "local" : `token:${token.id}`;
  const declared = ownSession === undefined ? undefined : `${owner}/session:${ownSession}`;
  // Without a token, only a client's name shows that its connections to several servers belong together.
  const anonymous = `${owner}/${serverCount > 1 ? `client:${name}` : client}`;
  return {
    client: token === undefined ? name : `${name} (${token.name})`,
    caller: token?.id,
    sessionKey: namedSession ?? declared ?? (token === undefined ? anonymous : owner),
    sessionIsNamed: namedSession !== undefined,
    approvalScope: declared ?? JSON.stringify([owner, client, ...traits]),
  };
}
