import { lookUp } from "../look-up.ts";
import type { Role, TokenRecord } from "../records.ts";
import { all, any, type Database, DECISION, nextId, run, type Steps } from "../sql.ts";
import type { Tokens } from "../store.ts";

interface TokenRow {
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

function* add(name: string, role: Role, hash: string): Steps<boolean> {
  if (yield* any("SELECT 1 FROM tokens WHERE name = ? AND revoked_at IS NULL", name)) return false;
  yield* run("INSERT INTO tokens VALUES (?, ?, ?, ?, ?, NULL)", yield* nextId("tokens"), hash, name, role, Date.now());
  return true;
}

function toRecord({ name, role, created_at, revoked_at }: TokenRow): TokenRecord {
  return { name, role, createdAt: created_at, revokedAt: revoked_at ?? undefined };
}
