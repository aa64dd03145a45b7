import type { NewProposal, NewVersion, ProposalRecord, ProposalState, VersionRecord } from "../records.ts";
import { all, any, type Database, DECISION, nextId, run, type SqlValue, type Steps } from "../sql.ts";
import type { Proposals, Versions } from "../store.ts";
import { oweRun } from "./runs.ts";

export function versions(database: Database): Versions {
  return {
    add: (version, labelStamp) => database.write(() => addVersion(version, labelStamp), DECISION),
    active: () => database.read(activeVersionRow),
    get: async (version) => (await database.read(() => selectVersions("WHERE version = ?", version)))[0],
    list: () => database.read(() => selectVersions("ORDER BY version")),
  };
}

function* selectVersions(rest: string, ...parameters: SqlValue[]): Steps<VersionRecord[]> {
  const rows = yield* all<{ version: number; at: number; body: string }>(
    `SELECT * FROM versions ${rest}`,
    ...parameters,
  );
  return rows.map(({ body, ...row }) => ({ ...JSON.parse(body), ...row }));
}

export function* activeVersionRow(): Steps<VersionRecord | undefined> {
  return (yield* selectVersions("ORDER BY version DESC LIMIT 1"))[0];
}

export function* addVersion(body: NewVersion, labelStamp?: number): Steps<VersionRecord | undefined> {
  const version = yield* nextId("versions", "version");
  if (body.parent !== version - 1) return undefined;
  if (labelStamp !== undefined && (yield* any("SELECT 1 FROM meta WHERE last_reversal > ?", labelStamp))) {
    return undefined;
  }
  const at = Date.now();
  yield* run("INSERT INTO versions VALUES (?, ?, ?)", version, at, JSON.stringify(body));
  // These versions bring outdated habits or none, so evolution must derive them again.
  if (["load", "upgrade", "rollback"].includes(body.origin)) yield* oweRun();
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
