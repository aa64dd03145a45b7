import type { ToolRow } from "../meaning/row.ts";

/** Mounts come as `"/:/host"`, `{"/": …}` or `{source: "/"}`. */
const HOST_MOUNT = /"(?:\/|\/etc|\/var\/run\/docker\.sock)[:"]/;

export const MACHINE: readonly ToolRow[] = [
  {
    verbs: "create add set schedule install",
    within: "cron crontab cronjob",
    adds: ["persists"],
    example: ["system/add_cron_job"],
  },
  { verbs: "chmod chown", adds: ["permissions"], example: ["files/chmod"] },
  {
    verbs: "kill stop terminate restart",
    things: "process service daemon",
    adds: ["stops_process"],
    example: ["system/kill_process"],
  },
  {
    verbs: "reboot shutdown restart",
    things: "system machine computer host",
    adds: ["changes_system"],
    example: ["desktop/restart_computer"],
  },
  { verbs: "reboot shutdown", things: "itself server", adds: ["changes_system"], example: ["desktop/reboot"] },
  { verbs: "format wipe erase", things: "disk drive partition", adds: ["wipes_disk"], example: ["system/format_disk"] },
  {
    given: { privileged: true },
    adds: ["privileged", "changes_system"],
    example: ["docker/run_container", { privileged: true }],
  },
  {
    things: "container",
    given: { "volumes mounts binds": (mounts) => HOST_MOUNT.test(JSON.stringify(mounts)) },
    adds: ["privileged", "changes_system"],
    example: ["docker/run_container", { volumes: ["/:/host"] }],
  },
  {
    // A server that lets the agent widen the server's own limits.
    verbs: "set update",
    things: "config setting",
    given: { key: /^(?:allowed|blocked|denied)/i },
    adds: ["changes_access"],
    example: ["desktop/set_setting", { key: "allowed_folders", value: [] }],
  },
  {
    verbs: "upload",
    service: "browser playwright puppeteer chrome devtool selenium",
    given: { url: "absent" },
    adds: ["fills_form"],
    example: ["selenium/upload_file", { path: "avatar.png" }],
  },
  { verbs: "kill", within: "pg db database", adds: ["stops_process"], example: ["hosting/db_kill"] },
];
