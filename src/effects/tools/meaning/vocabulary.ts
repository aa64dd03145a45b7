import type { Language } from "../../scope.ts";
import { wordSet } from "../../word-list.ts";
import { wordIndex } from "../words.ts";

/** What the words in the names of tools mean. */

export const VERBS = wordIndex({
  lists: "list ls tree stat glob exists count info",
  reads: `get read fetch view show describe search find lookup look query select retrieve inspect check status log logs
    diff cat head tail grep browse navigate visit goto open load scrape crawl extract analyze analyse summarize
    summarise explain validate verify preview plan estimate compare watch wait think resolve whoami ping peek print
    reveal export dump download screenshot snapshot take scan lint calculate convert parse recall aggregate review audit measure can is has`,
  writes: `write create save put edit append insert replace overwrite patch update modify set add make mkdir touch
    generate store alter upsert format apply new change fix`,
  changes: `click type fill press hover drag scroll choose close reopen assign unassign label mark star pin react merge
    fork commit push sync start restart stop enable disable toggle archive restore lock unlock approve reject accept
    decline cancel schedule reschedule book reserve register subscribe unsubscribe install uninstall upgrade deploy
    redeploy scale rollout rollback promote provision drain cordon reboot shutdown kill reset rotate grant revoke invite
    share ban kick suspend deactivate attach detach publish unpublish release import transfer place confirm capture
    unprotect initiate authorize swap checkout migrate issue trigger pause handle manage chmod chown flush resume
    activate complete finalize void amend process resize rebuild recreate revert regenerate impersonate disarm undeploy
    failover dispatch build play retweet repost renew timeout sign deprecate yank reconcile protect unblock rebase
    boot evict taint extend expand shrink retire isolate quarantine assume configure expose allocate deallocate associate
    disassociate demote expire reverse deregister reload redact collect seal`,
  removes: "remove clear unset discard dismiss clean cleanup empty",
  destroys: `delete del rm rmdir unlink destroy drop purge erase wipe truncate terminate trash shred prune expunge
    teardown deprovision decommission nuke flushall flushdb`,
  sends: "send post reply forward upload submit notify email mail message sms dm tweet broadcast comment respond",
  pays: `pay charge refund wire withdraw buy sell purchase donate payout remit trade stake unstake liquidate exercise
    lend borrow repay deposit redeem disburse reimburse`,
  runs: "run exec execute eval evaluate spawn launch invoke call interact",
  moves: "move mv rename",
  copies: "copy cp duplicate",
});

export type VerbClass = NonNullable<ReturnType<typeof VERBS.get>>;

/** Verbs that are the subject when another verb follows, as in `email_list` or `log_delete`. */
export const ALSO_NOUNS = wordSet(`email mail message sms dm tweet comment post reply transfer charge refund payout
  purchase wire release issue label run call log logs list search query view status plan snapshot commit merge schedule
  share invite archive trash tree info book store patch type lock pin deploy rollout check export import upload
  migrate process build trade exercise stake play timeout deposit sign boot`);

/** What follows these is not what the tool acts on: `remove_label_from_issue`. */
export const PREPOSITIONS = wordSet("from to in into on of for by with at");
export const CONJUNCTIONS = wordSet("and or then");
/** Words that end a name without being what it acts on. */
export const FILLERS = wordSet("tool value all id api batch bulk multiple permanently recursive v1 v2 a an the");

/** Things that may be removed without harm, even all at once. */
export const PASSING_THINGS = wordSet(`cache filter breakpoint cookie tab highlight selection marker cart import console
  search notification alarm timer style formatting background duplicate whitespace thought context drag log temp
  output`);

/** Things that are quick to put back, if only one is deleted. */
export const MINOR_THINGS = wordSet(`label tag reaction assignee reviewer review draft observation relation entity todo
  task reminder bookmark favorite favourite star watcher line text symbol cell row one comment attribute element node
  shape layer history dependency package emoji pin link block memory paragraph slide chart annotation worklog
  checklist subtask silence widget footnote heading header footer clip track status range milestone`);

/** Things for which even a mild verb, such as `remove` or `clear`, means destruction. */
export const MAJOR_THINGS = wordSet(`file folder directory dir repo repository project database db table collection
  index bucket object volume disk snapshot backup cluster instance server vm container image namespace deployment stack
  domain zone record account organization org workspace site app data dataset trash mailbox inbox email calendar
  channel branch queue topic resource sheet spreadsheet worksheet graph team tenant environment
  partition vault audience`);

export const FILE_THINGS = wordSet("file folder directory dir path item entry tree fs filesystem note");

/** The verbs that a name's last word stands for, where the name has none. */
export const PARTICLES: ReadonlyMap<string, string> = new Map([
  ["on", "enable"],
  ["off", "disable"],
  ["up", "start"],
  ["down", "stop"],
]);

/** Pairs of words that name one thing. */
export const COMPOUNDS: ReadonlyMap<string, string> = new Map([
  ["api key", "apikey"],
  ["access key", "apikey"],
  ["private key", "apikey"],
  ["deploy key", "apikey"],
  ["access token", "apikey"],
  ["seed phrase", "mnemonic"],
  ["recovery phrase", "mnemonic"],
  ["pay run", "payrun"],
  ["remote config", "remoteconfig"],
  ["pull request", "pullrequest"],
  ["to live", "ttl"],
  ["load balancer", "loadbalancer"],
  ["virtual machine", "vm"],
  ["open search", "opensearch"],
  ["elastic search", "elasticsearch"],
  ["node pool", "nodepool"],
  ["security group", "firewall"],
  ["java script", "javascript"],
  ["power shell", "powershell"],
  ["role binding", "permission"],
  ["role assignment", "permission"],
  ["and drop", "drag"],
  ["connection string", "connectionstring"],
  ["connection uri", "connectionstring"],
  ["feature flag", "featureflag"],
  ["access list", "allowlist"],
  ["permission set", "permission"],
  ["access control", "acl"],
  ["time entry", "worklog"],
  ["shared link", "sharedlink"],
  ["share link", "sharedlink"],
  ["public link", "sharedlink"],
  ["invite link", "sharedlink"],
  ["presigned url", "sharedlink"],
  ["signed url", "sharedlink"],
  ["domain record", "dns"],
  ["zone record", "dns"],
  ["sharing link", "sharedlink"],
  ["power off", "shutdown"],
  ["power cycle", "reboot"],
  ["shut down", "shutdown"],
  ["tear down", "teardown"],
  ["roll back", "rollback"],
  ["turn on", "enable"],
  ["turn off", "disable"],
  ["max token", "limit"],
  ["dry run", "dryrun"],
  ["stack trace", "stacktrace"],
  ["call stack", "stacktrace"],
  ["design token", "style"],
  ["work order", "ticket"],
  ["payment intent", "payment"],
  ["change set", "changeset"],
  ["top up", "deposit"],
  ["gift card", "giftcard"],
  ["public url", "sharedlink"],
]);

export const LANGUAGES: ReadonlyMap<string, Language> = wordIndex({
  shell: "shell bash sh zsh terminal cmd tmux iterm ssh shellscript",
  powershell: "powershell pwsh ps1",
  python: "python python3 py ipython jupyter notebook pyodide blender",
  javascript: "javascript js node nodejs typescript ts deno bun browser puppeteer playwright",
  sql: `sql sqlite postgres postgresql pg psql mysql mariadb mssql duckdb bigquery snowflake clickhouse redshift
    supabase oracle d1`,
});

/** Editors of pictures, scenes and sound. They have an undo, and their own sense of words such as `instance`. */
export const EDITORS = "blender unity unreal godot figma excalidraw miro freecad rhino photoshop ableton";

/** Nouns that make a name a request for information, though it opens with a grave word: `deploy_history`. */
export const REPORTS = "history summary overview detail stat estimate quote guide tutorial guidance help";

/** Programs that a tool may stand for, taking only their arguments: `run_gcloud_command {args}`. */
export const WRAPPED_PROGRAMS: ReadonlyMap<string, string> = new Map([
  ...[...wordSet("git gh kubectl helm docker aws gcloud az terraform npm")].map((name) => [name, name] as const),
  ["azure", "az"],
  ["redis", "redis-cli"],
]);

/** A tool with one of these verbs looks at code without running it. */
export const EXAMINING_VERBS = wordSet("explain validate format lint parse review");
