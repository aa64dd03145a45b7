import type { Role, TokenRecord } from "../records.ts";
import { all, any, type Database, DECISION, nextId, run, type Steps, type Value } from "../sql.ts";
import type { Tokens } from "../store.ts";

interface TokenRow {
  name: string;
  role: Role;
  created_at: number;
  revoked_at: number | null;
}

export function tokens(database: Database): Tokens {
  const select = async (rest: string, ...parameters: Value[]): Promise<TokenRecord[]> =>
    (await database.read(() => all<TokenRow>(`SELECT * FROM tokens ${rest}`, ...parameters))).map(toRecord);
  return {
    add: (name, role, hash) => database.write(() => add(name, role, hash), DECISION),
    find: async (hash) => (await select("WHERE hash = ? AND revoked_at IS NULL", hash))[0],
    revoke: (name) =>
      database.write(
        () =>
          any("UPDATE tokens SET revoked_at = ? WHERE name = ? AND revoked_at IS NULL RETURNING id", Date.now(), name),
        DECISION,
      ),
    list: () => select("ORDER BY id"),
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
