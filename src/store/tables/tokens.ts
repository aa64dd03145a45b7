import { lookUp } from "../look-up.ts";
import type { Role, TokenRecord } from "../records.ts";
import { all, any, type Database, DECISION, indexKey, nextId, run, type Steps } from "../sql.ts";
import type { Tokens } from "../store.ts";

interface TokenRow {
  hash: string;
  name: string;
  role: Role;
  created_at: number;
  revoked_at: number | null;
}

export function tokens(database: Database): Tokens {
  const byHash = lookUp<TokenRow>(
    database,
    (list) => `SELECT hash AS found, tokens.* FROM tokens WHERE hash IN (${list}) AND revoked_at IS NULL`,
  );
  return {
    add: (name, role, hash) => database.write(() => add(name, role, hash), DECISION),
    async find(hash) {
      const row = await byHash(hash);
      return row && toRecord(row);
    },
    revoke: (name) =>
      database.write(
        () =>
          any("UPDATE tokens SET revoked_at = ? WHERE name = ? AND revoked_at IS NULL RETURNING id", Date.now(), name),
        DECISION,
      ),
    list: async () => (await database.read(() => all<TokenRow>("SELECT * FROM tokens ORDER BY id"))).map(toRecord),
  };
}

/** Format 1 keyed sessions by a token's name. This gives them to the valid token of that name, halts included. */
export function* keySessionsByTokenId(): Steps {
  for (const token of yield* all<TokenRow>("SELECT * FROM tokens WHERE revoked_at IS NULL")) {
    const [old, renamed] = [`token:${token.name}`, `token:${tokenId(token)}`];
    const sql = "SELECT id, session_key FROM sessions WHERE substr(session_key, 1, 6) = 'token:' AND last_seen_at >= ?";
    for (const { id, session_key } of yield* all<{ id: string; session_key: string }>(sql, token.created_at)) {
      if (session_key !== old && !session_key.startsWith(`${old}/`)) continue;
      yield* run(
        "UPDATE sessions SET session_key = ? WHERE id = ?",
        indexKey(renamed + session_key.slice(old.length)),
        id,
      );
    }
  }
}

function* add(name: string, role: Role, hash: string): Steps<boolean> {
  if (yield* any("SELECT 1 FROM tokens WHERE name = ? AND revoked_at IS NULL", name)) return false;
  yield* run("INSERT INTO tokens VALUES (?, ?, ?, ?, ?, NULL)", yield* nextId("tokens"), hash, name, role, Date.now());
  return true;
}

/** The start of a hash reveals nothing of its token, and is the same in every copy of the store. */
function tokenId({ name, hash }: Pick<TokenRow, "name" | "hash">): string {
  return `${name}:${hash.slice(0, 8)}`;
}

function toRecord(row: TokenRow): TokenRecord {
  const { name, role, created_at, revoked_at } = row;
  return { id: tokenId(row), name, role, createdAt: created_at, revokedAt: revoked_at ?? undefined };
}
