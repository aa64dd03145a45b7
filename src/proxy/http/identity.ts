import type { Peer } from "../../guard/decision.ts";

/** All that is known of who sends a request. */
export interface Sender {
  /** The name of its token; absent without authentication. */
  readonly token: string | undefined;
  /** Its `Autospec-Session` header. */
  readonly ownSession: string | undefined;
  /** What it calls itself. */
  readonly name: string;
  /** Unique to its MCP session, in the revisions that have one. */
  readonly connection?: string;
}

export interface IdentitySettings {
  /** From `AUTOSPEC_SESSION`. */
  readonly namedSession: string | undefined;
  readonly serverCount: number;
}

export type Identity = Required<Pick<Peer, "client" | "sessionKey" | "sessionIsNamed" | "approvalScope">>;

/**
 * A session should be wide, so that what an agent read through one server or replica is known to the others. An
 * approval should be narrow, so that only the client that was held can spend it.
 */
export function identify(sender: Sender, { namedSession, serverCount }: IdentitySettings): Identity {
  const { token, ownSession, name, connection } = sender;
  const client = connection === undefined ? `client:${name}` : `connection:${connection}`;
  const owner = token === undefined ? "local" : `token:${token}`;
  const declared = ownSession === undefined ? undefined : `${owner}/session:${ownSession}`;
  // Without a token, only its name ties together a client's connections to several servers.
  const anonymous = `${owner}/${serverCount > 1 ? `client:${name}` : client}`;
  return {
    client: token === undefined ? name : `${name} (${token})`,
    sessionKey: namedSession ?? declared ?? (token === undefined ? anonymous : owner),
    sessionIsNamed: namedSession !== undefined,
    approvalScope: declared ?? `${owner}/${client}`,
  };
}
