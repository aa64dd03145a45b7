import { readEmbeddedSql } from "../../guesses/embedded-sql.ts";
import type { ProgramRow, ProgramTable } from "../../row.ts";
import { STORAGE } from "./storage.ts";

export const ON_PLATFORM = { remote: "a cloud machine", cwd: null };

/** Reads the options that hold a command for one of the platform's machines. */
export function runsOnPlatform(shellOptions: string): NonNullable<ProgramRow["handle"]> {
  return (launch, options) => {
    for (const command of options.all(shellOptions)) launch.interpret("shell", command, ON_PLATFORM);
  };
}

function readsCommands(shellOptions: string): ProgramRow["handle"] {
  const runCommands = runsOnPlatform(shellOptions);
  return (launch, options, args) => {
    readEmbeddedSql(launch, args);
    runCommands(launch, options, args);
  };
}

/** LocalStack and DynamoDB Local, at their usual ports. */
const EMULATOR = /^https?:\/\/(?:localhost|127\.0\.0\.1):(?:4566|8000)\/?$/;

export const CLOUD: ProgramTable = {
  aws: {
    values: "--profile --region --output --query --endpoint-url --command",
    subcommands: 2,
    dryRun: "--dry-run --dryrun --generate-cli-skeleton",
    host: "amazonaws.com",
    handle: readsCommands("--command"),
    isThrowaway: (_, options) => EMULATOR.test(options.value("--endpoint-url")?.text ?? ""),
    commands: { s3: { ...STORAGE, host: "amazonaws.com" } },
    does: {
      harmless: `* * help, sqs delete-message, * delete-tags|delete-*-tagging, eks update-kubeconfig,
        * create-invalidation|create-tags|create-snapshot|create-db-snapshot`,
      fetches: "* describe-*|list-*|get-*",
      destroys:
        "* delete-*|terminate-*|purge-*|deregister-*|batch-delete-*|admin-delete-*|schedule-key-deletion|close-account",
      changes_infrastructure: `* create-*|update-*|modify-*|stop-*|reboot-*|run-instances|deploy|change-*|disable-*,
        * detach-*|release-*|restore-*|send-command|set-desired-capacity|put-bucket-*|remove-*|suspend-*,
        * failover-*|switchover-*|promote-*|replace-*|reset-*|flush-*|disassociate-*|leave-*|execute-change-set,
        * put-*lifecycle*|put-retention-policy|put-function-concurrency, ssm put-parameter --overwrite`,
      changes_access: `iam add-*|attach-*|put-*|remove-*|set-*|deactivate-*, * authorize-*|revoke-*|add-permission,
        * admin-disable-*|admin-set-*|admin-reset-*,
        * put-*-acl|put-*-policy|put-public-access-block|put-secret-value|rotate-secret`,
      secret: `secretsmanager get-secret-value, ssm get-parameter* --with-decryption, sts get-session-token,
        configure export-credentials, configure get *secret*`,
    },
    examples: {
      contact: ["aws ec2 {describe,list,get}-a"],
      destroys: [
        "aws s3 rm s3://a",
        "aws ec2 {delete,terminate,purge,deregister,batch-delete,admin-delete}-a",
        "aws kms schedule-key-deletion",
        "aws organizations close-account",
      ],
      changes_infrastructure: [
        "aws ec2 {create,update,modify,stop,reboot,change,disable,detach,release,restore,put-bucket,remove,suspend}-a",
        "aws ec2 {run-instances,deploy,send-command,set-desired-capacity}",
        "aws rds {failover,switchover,promote,replace,reset,flush,disassociate,leave}-a",
        "aws logs {execute-change-set,put-lifecycle-configuration,put-retention-policy,put-function-concurrency}",
        "aws ssm put-parameter --overwrite",
      ],
      changes_access: [
        "aws iam {add,attach,put,remove,set,deactivate}-a",
        "aws ec2 {authorize-a,revoke-a,add-permission}",
        "aws cognito-idp admin-{disable-user,set-user-password,reset-user-password}",
        "aws s3api put-{object-acl,bucket-policy,public-access-block}",
        "aws secretsmanager {put-secret-value,rotate-secret}",
      ],
      secret: [
        "aws secretsmanager get-secret-value",
        "aws ssm get-parameter --with-decryption",
        "aws sts get-session-token",
        "aws configure {export-credentials,get aws_secret_access_key}",
      ],
      harmless: [
        "aws rds delete-db-instance help",
        "aws sqs delete-message",
        "aws --endpoint-url http://localhost:4566 sqs purge-queue",
        "aws s3api delete-{tags,object-tagging}",
        "aws eks update-kubeconfig",
        "aws ec2 create-{invalidation,tags,snapshot,db-snapshot}",
      ],
    },
  },
  // They reach LocalStack only.
  "awslocal tflocal cdklocal samlocal": { examples: { harmless: ["{awslocal,tflocal,cdklocal,samlocal} destroy"] } },
  gcloud: {
    values: "--project --zone --region --format --account --command",
    subcommands: 2,
    host: "googleapis.com",
    tokenFor: "googleapis.com gcr.io pkg.dev run.app cloudfunctions.net",
    commands: { storage: STORAGE },
    handle: readsCommands("--command"),
    does: {
      harmless: "config|components|help|topic|emulators, logging read, deploy * list|describe",
      fetches: "** list|describe",
      destroys: "** delete|destroy|purge|bulk-delete|seek|remove, sql|firestore import",
      changes_infrastructure: `** create|deploy|update|patch|resize|stop|reset|restart|disable|upgrade|restore,
        ** failover|promote-*|rollback|replace|*-traffic|unlink`,
      changes_access: "** add-iam-policy-binding|remove-iam-policy-binding|set-iam-policy|set-password",
      secret: "secrets versions access",
      token: "** print-access-token|print-identity-token",
    },
    examples: {
      contact: ["gcloud sql instances {list,describe}"],
      destroys: [
        "gcloud pubsub subscriptions {delete,destroy,purge,bulk-delete,seek,remove} a",
        "gcloud storage rm gs://a",
        "gcloud {sql,firestore} import a",
      ],
      changes_infrastructure: [
        "gcloud sql instances {create,deploy,update,patch,resize,stop,reset,restart,disable,upgrade,restore}",
        "gcloud sql instances {failover,promote-replica,rollback,replace,update-traffic,unlink}",
      ],
      changes_access: [
        "gcloud projects {add-iam-policy-binding,remove-iam-policy-binding,set-iam-policy,set-password}",
      ],
      secret: ["gcloud auth print-{access,identity}-token", "gcloud secrets versions access 1"],
      harmless: [
        "gcloud {config,components,help,topic,emulators,logging read} update",
        "gcloud deploy releases {list,describe}",
      ],
    },
  },
  bq: {
    subcommands: 1,
    dryRun: "--dry_run",
    does: { destroys: "rm|truncate, load --replace" },
    commands: { query: { dryRun: "--dry_run", operands: ["sql"] } },
    examples: { destroys: ["bq {rm,truncate,load --replace} a", "bq query 'DROP TABLE a'"] },
  },
  az: {
    values: "-g -n -o --resource-group --name --subscription --query --output --scripts",
    handle: readsCommands("--scripts"),
    subcommands: 2,
    dryRun: "--what-if --dryrun --dry-run",
    host: "management.azure.com",
    tokenFor: "management.azure.com dev.azure.com graph.microsoft.com vault.azure.net azurecr.io",
    does: {
      harmless: "config|extension|find|bicep|upgrade",
      fetches: "** list|show",
      destroys: "** delete|purge|delete-batch|remove|untag, storage ** sync !--delete-destination=false",
      changes_infrastructure:
        "** create|update|deploy|up|scale|stop|deallocate|restart|upgrade|swap|restore|failover|disable",
      changes_access:
        "role assignment create, ** set-policy|create-for-rbac|open-port, ** credential reset, ** renew|regenerate*",
      secret: "keyvault secret show|download, ** keys list, ** show-connection-string",
      token: "account get-access-token",
    },
    examples: {
      contact: ["az vm {list,show}"],
      destroys: ["az storage blob {delete,purge,delete-batch,remove,untag,sync}"],
      changes_infrastructure: [
        "az vm {create,update,deploy,up,scale,stop,deallocate,restart,upgrade,swap,restore,failover,disable}",
      ],
      changes_access: [
        "az role assignment create",
        "az ad sp {set-policy,create-for-rbac,open-port,credential reset}",
        "az storage account keys {renew,regenerate}",
      ],
      secret: [
        "az keyvault secret {show,download}",
        "az account get-access-token",
        "az storage account {keys list,show-connection-string}",
      ],
      harmless: ["az {config,extension,find,bicep,upgrade} remove", "az storage blob sync --delete-destination=false"],
    },
  },
};
