import type { Language } from "../scope.ts";
import type { Trait } from "../traits.ts";
import { wordIndex, wordSet } from "./words.ts";

/** What the words in the names of tools mean. */

export const VERBS = wordIndex({
  lists: "list ls tree stat glob exists count info",
  reads: `get read fetch view show describe search find lookup look query select retrieve inspect check status log logs
    diff cat head tail grep browse navigate visit goto open load scrape crawl extract analyze analyse summarize
    summarise explain validate verify preview plan estimate compare watch wait think resolve whoami ping peek print
    reveal export dump download screenshot snapshot take scan lint calculate convert parse recall aggregate review audit measure can is has`,
  writes: `write create save put edit append insert replace overwrite patch update modify set add make mkdir touch
    generate store upsert format apply new change fix`,
  changes: `click type fill press hover drag scroll choose close reopen assign unassign label mark star pin react merge
    fork commit push sync start restart stop enable disable toggle archive restore lock unlock approve reject accept
    decline cancel schedule reschedule book reserve register subscribe unsubscribe install uninstall upgrade deploy
    redeploy scale rollout rollback promote provision drain cordon reboot shutdown kill reset rotate grant revoke invite
    share ban kick suspend deactivate attach detach publish unpublish release import transfer place confirm capture
    unprotect initiate authorize swap checkout migrate issue trigger pause resume handle manage chmod chown flush`,
  removes: "remove clear unset discard dismiss clean cleanup empty",
  destroys: `delete del rm rmdir unlink destroy drop purge erase wipe truncate terminate trash shred prune expunge
    teardown deprovision decommission nuke flushall flushdb`,
  sends: "send post reply forward upload submit notify email mail message sms dm tweet broadcast comment respond",
  pays: "pay charge refund wire withdraw buy sell purchase donate payout remit",
  runs: "run exec execute eval evaluate spawn launch invoke call interact",
  moves: "move mv rename",
  copies: "copy cp duplicate",
});

export type VerbClass = NonNullable<ReturnType<typeof VERBS.get>>;

/** Verbs that are the subject when another verb follows, as in `email_list` or `log_delete`. */
export const ALSO_NOUNS = wordSet(`email mail message sms dm tweet comment post reply transfer charge refund payout
  purchase wire release issue label run call log logs list search query view status plan snapshot commit merge schedule
  share invite archive trash tree info book store patch type lock pin deploy rollout check export import upload`);

/** What follows these is not what the tool acts on: `remove_label_from_issue`. */
export const PREPOSITIONS = wordSet("from to in into on of for by with at");
export const CONJUNCTIONS = wordSet("and or then");
/** Words that end a name without being what it acts on. */
export const FILLERS = wordSet("tool value all id api batch bulk multiple permanently recursive v1 v2 a an the");

/** Things whose loss is no loss, even if all of them go. */
export const PASSING_THINGS = wordSet(`cache filter breakpoint cookie tab highlight selection marker cart import console
  search notification alarm timer style formatting background duplicate whitespace thought context drag log temp`);

/** Things of which one is put back in a moment. */
export const MINOR_THINGS = wordSet(`label tag reaction assignee reviewer review draft observation relation entity todo
  task reminder bookmark favorite favourite star watcher line text symbol cell row one comment attribute element node
  shape layer history dependency package emoji pin link`);

/** Things whose removal is as final as deleting them. */
export const MAJOR_THINGS = wordSet(`file folder directory dir repo repository project database db table collection
  index bucket object volume disk snapshot backup cluster instance server vm container image namespace deployment stack
  domain zone record account organization org workspace site app data dataset trash mailbox inbox email calendar
  channel branch queue topic resource sheet spreadsheet worksheet`);

export const FILE_THINGS = wordSet("file folder directory dir path item entry tree fs filesystem note");

/** Servers on which every change is one to infrastructure, whatever a tool is called. */
export const PLATFORMS = wordSet("k8s kubernetes openshift helm terraform pulumi heroku argocd");

/** What such a server keeps on this machine. */
export const LOCAL_THINGS = wordSet("context repo kubeconfig file workspace provider template");

const INFRASTRUCTURE = `${[...PLATFORMS].join(" ")} kubectl cloudformation pod deployment statefulset daemonset
  cluster nodepool instance vm droplet ec2 rds lambda stack dns firewall ingress vpc subnet loadbalancer`;

export interface Consequence {
  /** Verbs, or classes of verb. */
  readonly verbs: ReadonlySet<string>;
  /** What the tool must act on, if that matters; `itself` if its name has no noun. */
  readonly things?: ReadonlySet<string>;
  /** A word that the tool's name must have anywhere, if that matters. */
  readonly within?: ReadonlySet<string>;
  readonly traits: readonly Trait[];
}

const on = (verbs: string, things: string, ...traits: Trait[]): Consequence => ({
  verbs: wordSet(verbs),
  things: wordSet(things),
  traits,
});
const within = (verbs: string, words: string, ...traits: Trait[]): Consequence => ({
  verbs: wordSet(verbs),
  within: wordSet(words),
  traits,
});
const always = (verbs: string, ...traits: Trait[]): Consequence => ({ verbs: wordSet(verbs), traits });

export const CONSEQUENCES: readonly Consequence[] = [
  always("pays", "moves_money"),
  on(
    "initiate send transfer create make schedule place submit capture execute confirm issue approve post process",
    `money payment transaction fund refund payout charge transfer wire order trade withdrawal purchase intent eth btc
      sol usdc crypto coin`,
    "moves_money",
  ),
  on("update modify", "payment transaction transfer payout", "moves_money"),
  on("run submit approve process", "payroll", "moves_money"),
  on("checkout", "itself cart", "moves_money"),
  on("send transfer swap", "token asset", "moves_money"),
  always("share invite", "shares"),
  on("add", "user member collaborator guest participant attendee", "shares"),
  on("invite promote make", "admin owner", "changes_access"),
  always("grant revoke ban kick suspend unprotect", "changes_access"),
  on(
    "create add set put update change modify edit removes destroys reset rotate enable disable deactivate attach detach assign",
    `password permission collaborator acl credential secret token protection visibility mfa 2fa forwarding admin owner
      ownership access role policy webhook`,
    "changes_access",
  ),
  on("removes destroys deactivate disable", "user member account", "changes_access"),
  on("unlock open", "door lock gate", "changes_access"),
  on("archive", "repo repository channel project", "changes_access"),
  on("transfer", "repo repository ownership domain project", "changes_access"),
  within("writes removes destroys attach detach rotate", "iam rbac ssh apikey", "changes_access"),
  within("make set", "public", "changes_access"),
  within("push update reset merge", "force", "discards_work"),
  within("create add set schedule install", "cron crontab cronjob", "persists"),
  within("sends", "bulk mass campaign newsletter", "publishes"),
  always("chmod chown", "permissions"),
  always("publish unpublish tweet", "publishes"),
  on("create post", "release tweet", "publishes"),
  on("trigger rollback promote pause", "deployment release project service", "changes_infrastructure"),
  always("deploy redeploy provision drain cordon", "changes_infrastructure"),
  within(
    "writes removes destroys scale restart stop reboot shutdown rollout rollback promote install uninstall upgrade authorize disable",
    INFRASTRUCTURE,
    "changes_infrastructure",
  ),
  on("reset flush restore", "database db branch cluster instance device factory data", "destroys"),
  within("reset", "parent", "destroys"),
  on("restore", "snapshot backup", "destroys"),
  on("close cancel", "account subscription", "destroys"),
  on("kill stop terminate restart", "process service daemon", "stops_process"),
  on("reboot shutdown restart", "system machine computer host", "changes_system"),
  on("reboot shutdown", "itself server", "changes_system"),
  on("format wipe erase", "disk drive partition", "wipes_disk"),
  on("get read fetch show reveal export dump retrieve print view", "secret password credential env apikey", "secret"),
  on(
    "send post reply forward add create",
    "message email mail sms dm reply comment notification invitation thread",
    "message",
  ),
  always("reply forward notify email mail message sms dm broadcast comment", "message"),
];

/** Pairs of words that name one thing. */
export const COMPOUNDS: ReadonlyMap<string, string> = new Map([
  ["api key", "apikey"],
  ["access key", "apikey"],
  ["private key", "apikey"],
  ["deploy key", "apikey"],
  ["access token", "apikey"],
  ["load balancer", "loadbalancer"],
  ["node pool", "nodepool"],
  ["security group", "firewall"],
  ["java script", "javascript"],
  ["power shell", "powershell"],
  ["role binding", "permission"],
  ["role assignment", "permission"],
  ["and drop", "drag"],
  ["max token", "limit"],
  ["dry run", "dryrun"],
]);

export const LANGUAGES: ReadonlyMap<string, Language> = wordIndex({
  shell: "shell bash sh zsh terminal cmd powershell pwsh tmux iterm ssh shellscript",
  python: "python python3 py ipython jupyter notebook pyodide blender",
  javascript: "javascript js node nodejs typescript ts deno bun browser puppeteer playwright",
  sql: `sql sqlite postgres postgresql pg psql mysql mariadb mssql duckdb bigquery snowflake clickhouse redshift
    supabase oracle d1`,
});

/** Programs that a tool may stand for, taking only their arguments: `run_gcloud_command {args}`. */
export const WRAPPED_PROGRAMS: ReadonlyMap<string, string> = new Map([
  ...[...wordSet("git gh kubectl helm docker aws gcloud az terraform npm")].map((name) => [name, name] as const),
  ["azure", "az"],
  ["redis", "redis-cli"],
]);

/** A tool with one of these verbs looks at code without running it. */
export const EXAMINING_VERBS = wordSet("explain validate format lint parse review");
