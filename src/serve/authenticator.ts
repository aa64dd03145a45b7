import { setMaxListeners } from "node:events";
import type { Caller } from "../proxy/http/tenant.ts";
import type { TokenRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { hashToken } from "./tokens.ts";

export interface Holder extends Caller {
  readonly token: TokenRecord;
  /** Aborts when the token is revoked or `serve` stops. */
  readonly cutOff: AbortSignal;
}

/** Finds who holds a bearer token, and aborts the holder's signals when the token is revoked. */
export class Authenticator {
  /** By the token's hash. */
  private readonly known = new Map<string, { holder: Holder; revoke(): void }>();
  private isWatching = false;

  constructor(
    private readonly store: () => Promise<Store>,
    private readonly stopping: AbortSignal,
  ) {}

  /** Asks the store each time, so that a revoked token fails on its very next request. Rejects if the store is away. */
  async holderOf(authorization: string | undefined): Promise<Holder | undefined> {
    const secret = /^bearer +(\S+)$/i.exec(authorization ?? "")?.[1];
    if (secret === undefined) return undefined;
    const store = await this.store();
    if (!this.isWatching) store.watch(() => void this.recheck(store));
    this.isWatching = true;
    const hash = hashToken(secret);
    const token = await store.tokens.find(hash);
    if (token) return this.known.get(hash)?.holder ?? this.admit(hash, token);
    this.revoke(hash);
    return undefined;
  }

  private admit(hash: string, token: TokenRecord): Holder {
    const revocation = new AbortController();
    const cutOff = AbortSignal.any([revocation.signal, this.stopping]);
    setMaxListeners(0, cutOff);
    const holder = { name: token.name, id: token.id, token, revoked: revocation.signal, cutOff };
    this.known.set(hash, { holder, revoke: () => revocation.abort() });
    return holder;
  }

  private async recheck(store: Store): Promise<void> {
    const known = [...this.known];
    // While the store is away no call runs anyway, and the watch fires again.
    const tokens = await store.tokens.list().catch(() => []);
    const revoked = new Set(tokens.filter(({ revokedAt }) => revokedAt !== undefined).map(({ id }) => id));
    for (const [hash, { holder }] of known) if (revoked.has(holder.id)) this.revoke(hash);
  }

  private revoke(hash: string): void {
    this.known.get(hash)?.revoke();
    this.known.delete(hash);
  }
}
