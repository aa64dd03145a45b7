import type { NewProposal, NewVersion, ProposalRecord, ProposalState, VersionRecord } from "../records.ts";
import { all, any, type Database, DECISION, nextId, run, type Steps, type Value } from "../sql.ts";
import type { Proposals, Versions } from "../store.ts";

export function versions(database: Database): Versions {
  const select = async (rest: string, ...parameters: Value[]): Promise<VersionRecord[]> => {
    const sql = `SELECT * FROM versions ${rest}`;
    const rows = await database.read(() => all<{ version: number; at: number; body: string }>(sql, ...parameters));
    return rows.map(({ body, ...row }) => ({ ...JSON.parse(body), ...row }));
  };
  return {
    add: (version) => database.write(() => addVersion(version), DECISION),
    active: async () => (await select("ORDER BY version DESC LIMIT 1"))[0],
    get: async (version) => (await select("WHERE version = ?", version))[0],
    list: () => select("ORDER BY version"),
  };
}

function* addVersion(body: NewVersion): Steps<VersionRecord | undefined> {
  const version = yield* nextId("versions", "version");
  if (body.parent !== version - 1) return undefined;
  const at = Date.now();
  yield* run("INSERT INTO versions VALUES (?, ?, ?)", version, at, JSON.stringify(body));
  return { ...body, version, at };
}

interface ProposalRow {
  id: number;
  at: number;
  state: ProposalState;
  closed_by: string | null;
  body: string;
}

export function proposals(database: Database): Proposals {
  return {
    add: (proposal) => database.write(() => addProposal(proposal), DECISION),
    close: (id, state, by) =>
      database.write(
        () =>
          any(
            "UPDATE proposals SET state = ?, closed_by = ? WHERE id = ? AND state = 'open' RETURNING id",
            state,
            by,
            id,
          ),
        DECISION,
      ),
    async list() {
      const rows = await database.read(() => all<ProposalRow>("SELECT * FROM proposals ORDER BY id"));
      return rows.map(({ body, closed_by, ...row }) => ({
        ...JSON.parse(body),
        ...row,
        closedBy: closed_by ?? undefined,
      }));
    },
  };
}

function* addProposal(body: NewProposal): Steps<ProposalRecord> {
  const id = yield* nextId("proposals");
  const at = Date.now();
  yield* run("INSERT INTO proposals VALUES (?, ?, 'open', NULL, ?)", id, at, JSON.stringify(body));
  return { ...body, id, at, state: "open" };
}
