import { isObject, type Json } from "../../../base/json.ts";
import type { ToolRow } from "../meaning/row.ts";
import { EDITORS, MINOR_THINGS } from "../meaning/vocabulary.ts";

/** Removals that are small, or that the service can undo. `MINOR_THINGS` has the nouns that are so everywhere. */
const small = { verbs: "removes destroys", without: "all everything permanently purge", lifts: ["destroys"] } as const;

const ROWS = "itself many record document doc item point vector";
const TABLES = "table table_name table_id collection collection_name index index_name namespace";
export const FEW = 10;

function isFew(ids: Json): boolean {
  return Array.isArray(ids) ? ids.length > 0 && ids.length <= FEW : !isObject(ids) && /^[^*]+$/.test(String(ids));
}

/** A filter that names one row by its key, in the manner of `WHERE id = 7`. */
function picksByKey(filter: Json): boolean {
  if (typeof filter === "string") return /^\s*\w*id\s*=\s*['"]?[\w-]+['"]?\s*$/i.test(filter);
  const id = isObject(filter) ? (filter._id ?? filter.id) : undefined;
  return id !== undefined && isFew(isObject(id) ? (id.$oid ?? id.$eq ?? id.$in ?? id) : id);
}

export const SMALL_REMOVALS: readonly ToolRow[] = [
  { ...small, things: "itself", only: "key", given: { key: isFew }, example: ["cache/delete", { key: "a" }] },
  {
    ...small,
    things: "key json kv field",
    given: { "key name": isFew },
    service: "redis valkey memcached kv",
    example: ["valkey/delete_key", { key: "a" }],
  },
  {
    ...small,
    things: ROWS,
    given: { [TABLES]: "present", "id ids record_id record_ids document_id doc_id key": isFew },
    example: ["tables/delete_records", { table: "leads", recordIds: ["r1"] }],
  },
  {
    ...small,
    things: ROWS,
    given: { "filter where": picksByKey },
    example: ["documents/delete_documents", { filter: { id: 7 } }],
  },
  {
    ...small,
    things: "item",
    given: { [TABLES]: "present", key: isObject },
    example: ["tables/delete_item", { table: "carts", key: { id: 7 } }],
  },
  {
    // A collection's index is built again from its documents.
    ...small,
    things: "index",
    given: { "collection collection_name table table_name": "present" },
    example: ["documents/drop_index", { collection: "users", name: "by_mail" }],
  },
  { ...small, verbs: "trash", without: `${small.without} empty`, example: ["mail/trash_message"] },
  {
    ...small,
    given: { "permanent permanently": false },
    example: ["drive/delete_file", { file_id: "7", permanent: false }],
  },
  {
    // A forge removes a file with a commit, which can be reverted.
    ...small,
    things: "file",
    given: { "repo project_id repository": "present", "message commit_message": "present" },
    example: ["forge/delete_file", { owner: "acme", repo: "shop", path: "a.md", message: "Tidy" }],
  },
  {
    ...small,
    things: "message",
    given: { "channel channel_id chat_id room_id": "present", "message_id ts timestamp": isFew },
    example: ["chat/delete_message", { channel: "C1", ts: "1.2" }],
  },
  { ...small, things: "event", service: "calendar gcal outlook workspace", example: ["calendar/delete_event"] },
  {
    // An editor has an undo for what is in the open document.
    ...small,
    service: EDITORS,
    without: `${small.without} file project asset folder script scene board`,
    example: ["blender/delete_object"],
  },
  {
    // A test's browser keeps nothing of value, and its `drop` is that of drag and drop.
    ...small,
    service: "playwright puppeteer selenium devtool",
    without: "file folder profile",
    example: ["puppeteer/delete_storage_item"],
  },
  {
    // What was only unlinked from something else is still there.
    ...small,
    verbs: "remove",
    within: "from",
    without: `${small.without} file data backup volume disk`,
    example: ["music/remove_image_from_album"],
  },
  {
    ...small,
    verbs: "remove rm delete",
    things: "container image network",
    service: "docker podman",
    example: ["podman/remove_container"],
  },
  {
    ...small,
    verbs: "terminate",
    things: "itself force session query terminal shell command browser",
    given: { "pid session_id query_id terminal_id shell_id": "present" },
    example: ["terminal/terminate_session", { session_id: "7" }],
  },
  {
    ...small,
    things: "note",
    given: { "issue_id issue_iid merge_request_iid ticket_id incident_id": "present" },
    example: ["tracker/delete_note", { issue_id: 7, note_id: 2 }],
  },
  { ...small, things: "message post", within: "scheduled", example: ["chat/delete_scheduled_post"] },
  { ...small, within: "draft notification checklist playlist watchlist", example: ["review/delete_draft_reply"] },
  { ...small, things: "item", within: "project board cart list", example: ["planner/delete_board_item"] },
  { ...small, verbs: "terminate", things: "app", example: ["simulator/terminate_app"] },
  {
    verbs: "remove",
    things: "user member",
    within: "card task issue ticket event",
    lifts: ["changes_access"],
    example: ["planner/remove_user_from_task"],
  },
  { ...small, things: "session", service: "debug debugger", example: ["debugger/terminate_session"] },
  {
    // At a tracker, this only takes away a link between two things.
    ...small,
    verbs: "unlink",
    things: "item issue ticket task",
    given: { path: "absent" },
    example: ["tracker/unlink_issues"],
  },
  {
    ...small,
    things: "object item",
    given: { type: (type) => typeof type === "string" && MINOR_THINGS.has(type) },
    example: ["planner/delete_item", { type: "comment" }],
  },
];
