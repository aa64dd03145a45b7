import type { Trait } from "../traits.ts";
import { isInMemory } from "./acts/running.ts";
import type { LibraryCall, LibraryRow } from "./table.ts";
import { hasMark, type Mark, numberOf } from "./values.ts";

/** Rows that the tables of both languages use. */

export const action = (detail: string, ...traits: Trait[]): LibraryRow => ({ action: detail, traits });

export const firstIs =
  (mark: Mark) =>
  (call: LibraryCall): boolean =>
    hasMark(call.args[0], mark);

const OWN_PROCESS = /^(os\.(getpid|fork)\(\)|process\.pid|(subprocess|multiprocessing|child_process)\.\w+\(\)\.pid)$/;

export const DESTROYS_IN_THE_CLOUD = action("removes a cloud resource", "destroys", "changes_infrastructure");
const CHANGES_CLOUD_ACCESS = action("changes who may use a cloud account", "changes_access");
const READS_CLOUD_SECRET = action("reads a stored secret", "secret");
const CHANGES_INFRASTRUCTURE = action("stops or changes a cloud resource", "changes_infrastructure");
const isLasting = (call: LibraryCall): boolean => !isInMemory(call);
export const DESTROYS_DATA: LibraryRow = { ...action("drops stored data", "destroys"), when: isLasting };
export const WRITES_ALL: LibraryRow = { ...action("changes or deletes records", "unbounded"), when: isLasting };
const MOVES_MONEY = action("makes a payment or a refund", "moves_money");
export const STOPS_PROCESS = action("stops a process", "stops_process");
/** Signal 0 only asks whether a process exists, and a script may stop itself and what it started. */
export const SIGNALS_PROCESS: LibraryRow = {
  ...STOPS_PROCESS,
  when: ({ args: [pid, signal] }) =>
    numberOf(signal) !== 0 && !(pid?.kind === "external" && OWN_PROCESS.test(pid.name)),
};
export const MONITORS = action("watches the machine", "monitors");
export const CAPTURES = action("records what the user sees, says or types", "captures");
export const LISTENS = action("opens a port", "listens");
export const CHANGES_IDENTITY = action("changes the user that it runs as", "privileged");
const CALLS_UNKNOWN = action("calls a function whose name cannot be worked out", "dynamic");
export const WRITES_MANY: LibraryRow = { action: "changes or deletes records", filter: "0.where 0 filter" };

/** Families of names in cloud and payment SDKs. They fit `snake_case`, `camelCase` and `PascalCase` alike. */
const CLOUD = String.raw`^(boto3|aioboto3|botocore|google\.cloud|googleapiclient|azure|kubernetes|docker|pulumi|aws-sdk|AWS|@aws-sdk|@google-cloud|@azure|@kubernetes|dockerode|firebase.admin)\b.*\.`;
/** Things whose deletion through any SDK is permanent, as in `deleteProject` or `projects.delete`. */
const LASTING = "repo|repository|project|database|collection|index|bucket|dataset|cluster|volume|organization|account";
const cloud = (methods: string): RegExp => new RegExp(`${CLOUD}(begin_?)?(${methods})$`, "i");

export const sdkPatterns = (): (readonly [RegExp, LibraryRow])[] => [
  [cloud("delete_?(message|item)(command)?"), action("deletes one record")],
  [
    cloud(String.raw`(batch_?)?(delete|terminate|destroy|purge|deregister|prune|remove|schedule_?key_?deletion)\w*`),
    DESTROYS_IN_THE_CLOUD,
  ],
  [
    cloud(
      String.raw`(put|attach|detach|set|create|update)_?\w{0,30}(policy|acl|access_?key|login_?profile|role_?binding)(command)?|authorize_?security\w*|make_?public`,
    ),
    CHANGES_CLOUD_ACCESS,
  ],
  [cloud("(get_?secret(_?value)?|access_?secret_?version|read_?namespaced_?secret)(command)?"), READS_CLOUD_SECRET],
  [
    cloud(
      String.raw`(stop|reboot|modify|run)_?(db_?)?(instances?|cluster)\w*|(patch|replace)_?namespaced\w+|update_?(stack|function_?code|service)\w*`,
    ),
    CHANGES_INFRASTRUCTURE,
  ],
  [
    new RegExp(
      String.raw`\.(delete|drop|destroy|purge)_?(${LASTING})$|.\.(indices|(${LASTING})s|get_(${LASTING})\(\))\.delete$`,
      "i",
    ),
    DESTROYS_DATA,
  ],
  [/^stripe\b.*\.(charge|payment_?intent|payout|transfer|refund)s?\.(create|confirm|capture)$/i, MOVES_MONEY],
  [/^(os|shutil|subprocess|builtins|fs|child_process|process)\.\?$|^\?$/, CALLS_UNKNOWN],
];
