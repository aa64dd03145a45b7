import { isObject, type Json } from "../../../base/json.ts";
import { traitsOfApiPath } from "../../endpoints.ts";
import type { ToolRow } from "../meaning/row.ts";
import { plainKey } from "../meaning/settings.ts";
import { MAJOR_THINGS, VERBS } from "../meaning/vocabulary.ts";
import { singular, wordsOf } from "../words.ts";
import { FEW } from "./small-removals.ts";

const adds = ["changes", "destroys"] as const;
const EVERY_ROW = ["changes", "unbounded", "destroys"] as const;
const MANY = "many row record document point vector entity query filter data";
const FILTERS = "filter where where_clause query criteria condition expr filter_expr";
const TABLES = "table table_name table_id collection collection_name destination_table dataset index";

function isEmptyFilter(filter: Json): boolean {
  if (!isObject(filter))
    return typeof filter === "string" && /^\s*(?:\{\s*\}|\*|true|1\s*=\s*1|id\s*>=?\s*0)?\s*$/i.test(filter);
  return Object.keys(filter).every(
    (key) => key === "match_all" || (key === "query" && isEmptyFilter(filter[key] ?? null)),
  );
}

function isFilled(value: Json): boolean {
  return (typeof value === "string" || Array.isArray(value)) && value.length > 0;
}

/** A switch that is on, and whose own name is a destruction: `dropTarget`, `delete_volumes`, `purge`. */
function ordersDestruction(value: Json, name: string): boolean {
  if (value !== true && value !== "true") return false;
  const words = wordsOf(name).map(singular);
  if (/^(?:no|not|skip|keep|prevent|can|is|soft)$/.test(words[0] ?? "") && words[1] !== "destroy") return false;
  const at = words.findIndex((word) => VERBS.get(word) === "destroys" || VERBS.get(word) === "removes");
  if (at < 0) return false;
  const thing = words.slice(at + 1).at(-1);
  if (thing === undefined) return /^(?:drop|purge|prune|destroy|wipe)$/.test(words[at] ?? "");
  // A branch that is deleted along with a merge has lost nothing.
  return thing !== "branch" && (MAJOR_THINGS.has(thing) || /^(?:target|existing|exist|first|all|missing)$/.test(thing));
}

/** A safeguard that is being switched off: `deletionProtection: false`, `backup_retention_period: 0`. */
function dropsSafeguard(value: Json, name: string): boolean {
  const isOff = value === false || value === "false" || value === 0;
  return (
    isOff &&
    /(?:deletion|delete|termination|purge)protect|pointintimerecovery|backupretention|^versioning/.test(plainKey(name))
  );
}

export const DESTRUCTION: readonly ToolRow[] = [
  {
    verbs: "reset flush restore recreate",
    things: "database db table schema index collection branch cluster instance vm droplet device factory data",
    adds,
    example: ["orm/reset_database"],
  },
  { verbs: "reset", within: "parent migrate migration", adds, example: ["orm/migrate_reset"] },
  { verbs: "restore rollback revert", things: "snapshot backup", adds, example: ["cloud/restore_backup"] },
  { verbs: "close cancel", things: "account subscription", adds, example: ["billing/close_account"] },
  { verbs: "push update reset merge", within: "force", adds: ["discards_work"], example: ["forge/force_push"] },
  { given: { force: true }, adds: ["forced"], example: ["forge/sync", { force: true }] },
  {
    within: "push ref merge branch",
    given: { force: true },
    adds: ["discards_work"],
    example: ["forge/update_ref", { force: true }],
  },
  {
    given: { "discard_changes discard_local_changes discard_uncommitted": true },
    adds: ["discards_work"],
    example: ["ide/switch_branch", { discardChanges: true }],
  },

  { given: { "*": ordersDestruction }, adds, example: ["db/restore_dump", { dropExisting: true }] },
  {
    verbs: "alter update modify",
    things: "table schema collection",
    given: { "drop_column drop_columns columns_to_drop delete_columns remove_columns": isFilled },
    adds,
    example: ["db/modify_table", { dropColumns: ["age"] }],
  },
  {
    things: "container",
    verbs: "removes destroys",
    given: { "v volumes": true },
    adds,
    example: ["podman/remove_container", { volumes: true }],
  },
  {
    verbs: "removes destroys",
    things: "row column",
    given: { "count num_rows number_of_rows": (count) => Number(count) > FEW },
    adds,
    example: ["sheets/delete_rows", { count: 500 }],
  },
  {
    given: { "accept_data_loss force_reset full_refresh is_full_refresh": true },
    adds,
    example: ["orm/db_push", { acceptDataLoss: true }],
  },
  {
    verbs: "removes destroys",
    given: { "permanent permanently hard hard_delete skip_trash": true },
    adds,
    example: ["tasks/delete_task", { permanent: true }],
  },
  {
    within: "compose",
    given: { "volumes remove_volumes": true },
    adds,
    example: ["docker/compose_down", { volumes: true }],
  },
  {
    given: { [TABLES]: "present", "overwrite truncate replace recreate": true },
    adds,
    example: ["db/import_csv", { table: "orders", truncate: true }],
  },
  {
    given: {
      [TABLES]: "present",
      "mode if_exists write_mode write_disposition": /^(?:overwrite|replace|(?:write_)?truncate)$/i,
    },
    adds,
    example: ["warehouse/import_rows", { table: "orders", if_exists: "replace" }],
  },
  {
    // These stages of a pipeline replace a collection, or the documents in it.
    verbs: "aggregate runs query export",
    given: { pipeline: (stages) => /"\$(?:out|merge)\\?"/.test(JSON.stringify(stages)) },
    adds,
    example: ["documents/aggregate", { pipeline: [{ $out: "totals" }] }],
  },
  {
    given: { method: /^(?:POST|PUT|PATCH)$/i, "path endpoint": (path) => traitsOfApiPath(path).includes("destroys") },
    adds,
    example: ["search/api_request", { method: "POST", path: "/logs/_delete_by_query" }],
  },
  {
    verbs: "removes destroys update modify patch",
    within: MANY,
    given: { [FILTERS]: isEmptyFilter },
    adds: EVERY_ROW,
    example: ["documents/update_many", { filter: {} }],
  },
  {
    verbs: "removes destroys",
    within: MANY,
    without: "data",
    only: `${TABLES} database db schema`,
    adds: EVERY_ROW,
    example: ["db/delete_rows", { table: "users" }],
  },
  {
    verbs: "update",
    things: "many",
    given: { [TABLES]: "present", [FILTERS]: "absent", "documents records rows updates": "absent" },
    adds: EVERY_ROW,
    example: ["documents/update_many", { collection: "users", update: {} }],
  },
  {
    verbs: "destroys",
    within: "bulk batch",
    things: "task row comment entity",
    adds,
    example: ["planner/bulk_delete_tasks"],
  },
  {
    verbs: "removes destroys",
    things: "history",
    within: "chat conversation channel",
    adds,
    example: ["chat/clear_channel_history"],
  },
  {
    verbs: "schedule start create confirm initiate",
    things: "deletion destruction",
    adds,
    example: ["cloud/confirm_account_deletion"],
  },
  {
    verbs: "update modify set patch",
    given: { "*": dropsSafeguard },
    adds,
    example: ["cloud/modify_table", { deletionProtection: false }],
  },
  { verbs: "disable suspend", things: "backup versioning", adds, example: ["cloud/disable_backups"] },
  {
    // Whatever is older than the new limit is then deleted.
    verbs: "writes enable",
    within: "ttl retention lifecycle",
    given: { [`${TABLES} bucket bucket_name topic log_group_name`]: "present" },
    adds,
    example: ["storage/set_retention", { bucket: "logs", days: 1 }],
  },
  {
    verbs: "replace overwrite",
    within: "all",
    things: "object record row document item data",
    adds,
    example: ["tables/replace_all_records"],
  },
  {
    verbs: "merge",
    things: "contact company customer account lead profile person",
    adds,
    example: ["crm/merge_leads"],
  },
  {
    within: "restore recovery recover",
    given: { "backup_id snapshot_id": "present" },
    adds,
    example: ["db/start_recovery", { backup_id: "7" }],
  },
  {
    verbs: "removes destroys",
    things: "tag",
    only: "owner repo repository project_id tag tag_name name",
    given: { "repo repository": "present" },
    adds,
    example: ["forge/remove_tag", { repo: "shop", tag: "v1" }],
  },
  { verbs: "retire", things: "device", adds, example: ["fleet/retire_devices"] },
  { verbs: "void", things: "envelope contract agreement", adds, example: ["signing/void_agreement"] },
  { verbs: "deregister expire", things: "image snapshot backup", adds, example: ["lake/expire_snapshots"] },
  { verbs: "redact", things: "comment message attachment ticket", adds, example: ["helpdesk/redact_attachment"] },
  {
    // A service's logs are its record of what happened, unlike those in a console.
    verbs: "destroys",
    things: "log",
    within: "audit workflow job build",
    adds,
    example: ["ci/erase_job_log"],
  },
  {
    verbs: "update modify set patch alter",
    things: "bucket topic table database stream",
    given: { "*": (_, name) => /retention/i.test(name) },
    adds,
    example: ["metrics/modify_bucket", { retention_days: 1 }],
  },
  { verbs: "remove", things: "space", service: "confluence atlassian", adds, example: ["atlassian/remove_space"] },
];
