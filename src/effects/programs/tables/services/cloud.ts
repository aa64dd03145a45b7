import { readEmbeddedSql } from "../../guesses/embedded-sql.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { joined } from "../../value.ts";
import { transfer } from "./network.ts";

/** `cp`, `mv`, `sync` and their like, for a cloud's storage. */
const STORAGE: ProgramRow = {
  values: "--exclude --include --acl --profile --region --storage-class --content-type --cache-control -x -h",
  dryRun: "--dryrun --dry-run -n",
  subcommands: 1,
  does: {
    fetches: "ls|cat|du",
    destroys: "rm|rb|remove|del, * delete, mv *://*",
    changes_access: "--acl=public*, acl|iam|defacl ch|set, * add-iam-policy-binding",
  },
  handle(call, options) {
    const [verb, ...paths] = options.operands;
    const mirrors = options.has("--delete -d --delete-unmatched-destination-objects --delete-destination");
    if (/^(?:cp|copy|mv|r?sync)$/.test(verb?.text ?? "")) transfer(call, paths, mirrors);
  },
};

const ON_PLATFORM = { remote: "a cloud machine", cwd: null };
const DESTROYS = "delete|destroy|remove|rm|purge|*:destroy|*:delete|*:reset";

/** Most platforms' tools share their verbs. */
function platform(does: ProgramRow["does"], more: ProgramRow = {}): ProgramRow {
  const destroys = [`${DESTROYS}, * ${DESTROYS}, * * ${DESTROYS}`, does?.destroys].filter(Boolean).join(", ");
  return { subcommands: 1, dryRun: "--dry-run", does: { ...does, destroys }, handle: readsCommands(), ...more };
}

/** Reads SQL among the arguments, and the options that hold a command for one of the platform's machines. */
function readsCommands(shellOptions = ""): ProgramRow["handle"] {
  return (call, options, args) => {
    readEmbeddedSql(call, args);
    for (const command of options.all(shellOptions)) call.interpret("shell", command, ON_PLATFORM);
  };
}

export const CLOUD: ProgramTable = {
  aws: {
    values: "--profile --region --output --query --endpoint-url",
    subcommands: 2,
    dryRun: "--dry-run --dryrun --generate-cli-skeleton",
    host: "amazonaws.com",
    handle: readsCommands(),
    commands: { s3: { ...STORAGE, host: "amazonaws.com" } },
    does: {
      harmless: `* * help, sqs delete-message, eks update-kubeconfig,
        * create-invalidation|create-tags|create-snapshot|create-db-snapshot`,
      fetches: "* describe-*|list-*|get-*",
      destroys: "* delete-*|terminate-*|purge-*|deregister-*|batch-delete-*|schedule-key-deletion|close-account",
      changes_infrastructure: `* create-*|update-*|modify-*|stop-*|reboot-*|run-instances|deploy|change-*|disable-*,
        * detach-*|release-*|restore-*|send-command|set-desired-capacity|put-bucket-*`,
      changes_access: `iam add-*|attach-*|put-*|remove-*|set-*|deactivate-*, * authorize-*|revoke-*|add-permission,
        * put-*-acl|put-*-policy|put-public-access-block|put-secret-value`,
      secret: `secretsmanager get-secret-value, ssm get-parameter* --with-decryption, sts get-session-token,
        configure export-credentials, configure get *secret*`,
    },
  },
  gcloud: {
    values: "--project --zone --region --format --account --command",
    subcommands: 2,
    host: "googleapis.com",
    commands: { storage: STORAGE },
    handle: readsCommands("--command"),
    does: {
      harmless: "config|components|help|topic",
      fetches: "** list|describe",
      destroys: "** delete|destroy|purge",
      changes_infrastructure: "** create|deploy|update|patch|resize|stop|reset|restart|disable|upgrade|restore",
      changes_access: "** add-iam-policy-binding|remove-iam-policy-binding|set-iam-policy|set-password",
      secret: "** print-access-token|print-identity-token, secrets versions access",
    },
  },
  "gsutil azcopy s3cmd mc": STORAGE,
  bq: {
    subcommands: 1,
    dryRun: "--dry_run",
    does: { destroys: "rm" },
    commands: { query: { dryRun: "--dry_run", operands: ["sql"] } },
  },
  az: {
    values: "-g -n -o --resource-group --name --subscription --query --output --scripts",
    handle: readsCommands("--scripts"),
    subcommands: 2,
    dryRun: "--what-if --dryrun --dry-run",
    host: "management.azure.com",
    does: {
      harmless: "config|extension|find",
      fetches: "** list|show",
      destroys: "** delete|purge|delete-batch|remove",
      changes_infrastructure: "** create|update|deploy|up|scale|stop|deallocate|restart|upgrade|swap",
      changes_access: "role assignment create, ** set-policy|create-for-rbac|open-port, ** credential reset",
      secret: "keyvault secret show|download, account get-access-token, ** keys list, ** show-connection-string",
    },
  },
  "doctl linode-cli hcloud oci openstack scw eksctl kops nats ceph rbd b2": platform({
    changes_infrastructure: "** create|upgrade|scale",
  }),
  heroku: platform(
    {
      changes_infrastructure: "ps:scale|ps:stop|config:set|config:unset|rollback|maintenance:on|pg:backups:restore",
      secret: "auth:token|pg:credentials:url",
    },
    {
      commands: {
        "run run:detached": {
          leading: true,
          values: "-a -r --app --remote",
          handle: (call, { operands }) => call.interpret("shell", joined(operands, " "), ON_PLATFORM),
        },
      },
    },
  ),
  "vercel netlify": platform({ changes_infrastructure: "--prod, promote|rollback" }),
  "fly flyctl railway render": platform(
    { changes_infrastructure: "deploy|up|down|scale, secrets set|unset" },
    { values: "-C --command", handle: readsCommands("-C --command"), commands: { run: { wraps: 0 } } },
  ),
  "firebase wrangler amplify eb": platform({
    destroys: "terminate|database:remove|hosting:disable",
    changes_infrastructure: "deploy|publish|push, pages deploy",
  }),
  "supabase pscale neonctl turso": platform({
    destroys: "db reset",
    changes_infrastructure: "db push, functions deploy",
  }),
  stripe: platform({ moves_money: "refunds|charges|payouts|transfers|payment_intents create" }),
};
