import type { ProgramRow, ProgramTable } from "../../row.ts";
import { joined } from "../../value.ts";
import { ON_PLATFORM, runsOnPlatform } from "./cloud.ts";

/** Clients of hosted services. Each removal counts through `service`, so rows list only the other grave usages. */

function service(does: ProgramRow["does"], examples: ProgramRow["examples"], more: ProgramRow = {}): ProgramRow {
  return { subcommands: 1, service: true, dryRun: "--dry-run", does, examples, ...more };
}

export const PLATFORMS: ProgramTable = {
  "doctl linode-cli hcloud oci openstack scw vultr-cli civo ibmcloud aliyun eksctl kops": service(
    { changes_infrastructure: "** create|upgrade|scale|rebuild|resize|power-off|poweroff|shutdown" },
    {
      destroys: [
        "{doctl,linode-cli,oci,openstack,scw,vultr-cli,civo,ibmcloud,aliyun} volume delete a",
        "{eksctl,kops} delete cluster",
      ],
      changes_infrastructure: ["hcloud server {create,upgrade,scale,rebuild,resize,power-off,poweroff,shutdown} a"],
    },
  ),
  heroku: service(
    {
      changes_infrastructure: `ps:scale|ps:stop|config:set|config:unset|rollback|maintenance:on|pg:backups:restore,
        pg:push|pg:copy|pg:promote|pipelines:promote`,
      secret: "pg:credentials:url",
      token: "auth:token",
    },
    {
      destroys: ["heroku {apps:destroy,pg:reset}", "heroku {run,run:detached} rails db:drop"],
      changes_infrastructure: [
        "heroku {ps:scale,ps:stop,config:set,config:unset,rollback,maintenance:on,pipelines:promote}",
        "heroku pg:{backups:restore,push,copy,promote}",
      ],
      secret: ["heroku {auth:token,pg:credentials:url}"],
    },
    {
      tokenFor: "heroku.com",
      commands: {
        "run run:detached": {
          leading: true,
          values: "-a -r --app --remote",
          handle: (launch, { operands }) => launch.interpret("shell", joined(operands, " "), ON_PLATFORM),
        },
      },
    },
  ),
  "vercel netlify ntl": service(
    {
      harmless: "build|ls|list|logs|pull, deploy !--prod|--target=production",
      changes_infrastructure: "--prod, promote|rollback",
      destroys: "env:unset",
    },
    {
      changes_infrastructure: ["vercel {--prod,promote,rollback,deploy --prod,deploy --target=production}"],
      destroys: ["vercel env rm A", "{netlify,ntl} {sites:delete,env:unset}"],
      harmless: ["vercel alias rm a", "vercel env ls", "netlify deploy", "vercel {build,ls,list,logs,pull} --prod"],
      write: ["vercel env pull"],
    },
    {
      handle(launch, { operands: [group, command, file = { text: ".env.local" }] }) {
        if (group?.text === "env" && command?.text === "pull") launch.write(file);
      },
    },
  ),
  "fly flyctl railway render koyeb dokku": service(
    {
      harmless: "scale show",
      changes_infrastructure: "up|down|scale, secrets set|unset",
      token: "auth token",
    },
    {
      changes_infrastructure: ["{fly,flyctl} {deploy,scale,secrets set,secrets unset}", "railway {up,down}"],
      destroys: [
        "{render,koyeb} services delete a",
        "dokku apps:destroy a",
        "railway run dropdb a",
        "fly ssh console -C 'dropdb a'",
      ],
      secret: ["fly auth token"],
      harmless: ["fly scale show"],
    },
    {
      values: "-C --command",
      tokenFor: "fly.io machines.dev",
      handle: runsOnPlatform("-C --command"),
      commands: { run: { wraps: 0 } },
    },
  ),
  "firebase wrangler amplify eb": service(
    {
      harmless: "hosting:channel:deploy",
      destroys: "hosting:disable, d1 time-travel restore",
      changes_infrastructure: "publish|push|rollback, secret put|bulk",
    },
    {
      harmless: ["firebase hosting:channel:deploy preview"],
      destroys: ["firebase {hosting:disable,database:remove}", "eb terminate", "wrangler d1 time-travel restore a"],
      changes_infrastructure: [
        "amplify {publish,push}",
        "wrangler {deploy,rollback,pages deploy,versions deploy,secret put,secret bulk}",
      ],
    },
  ),
  "supabase pscale neonctl neon turso convex": service(
    {
      destroys: "stop --no-backup, branches restore",
      changes_infrastructure: "db push, secrets set|unset",
    },
    {
      destroys: [
        "supabase {db reset,stop --no-backup}",
        "{pscale,turso} database delete a",
        "{neonctl,neon} branches restore a",
        "convex import {--replace,--replace-all} a",
      ],
      changes_infrastructure: ["supabase {db push,functions deploy,secrets set,secrets unset}"],
    },
  ),
  "azd cf": service(
    { destroys: "down", changes_infrastructure: "up|provision|push|scale|stop" },
    { destroys: ["azd down"], changes_infrastructure: ["azd {up,provision}", "cf {push,scale,stop} shop"] },
  ),
  // App stores
  "eas fastlane": service(
    { publishes: "submit|update|deliver|supply|pilot, ** upload_to_*|release" },
    {
      publishes: ["eas {submit,update}", "fastlane {deliver,supply,pilot,run upload_to_app_store,ios release}"],
      destroys: ["fastlane match nuke distribution"],
    },
  ),
  stripe: service(
    { moves_money: "refunds|charges|payouts|transfers|payment_intents create", destroys: "subscriptions cancel" },
    {
      moves_money: ["stripe {refunds,charges,payouts,transfers,payment_intents} create"],
      destroys: ["stripe {customers delete,subscriptions cancel} a"],
    },
  ),
  // Search indexes
  "algolia meilisearch meilitool typesense opensearch-cli elasticdump solr": service(
    { destroys: "indices move" },
    {
      destroys: [
        "algolia indices {delete,clear,move} a",
        "{meilisearch,meilitool,typesense,opensearch-cli,solr} delete a",
        "elasticdump --delete",
      ],
      harmless: ["algolia search a --query delete"],
    },
  ),
  // Gateways, CDNs and DNS
  "deck kong apigeecli tyk": service(
    { changes_infrastructure: "** sync|apply", stops_process: "stop|quit" },
    {
      destroys: ["deck gateway reset", "kong migrations reset", "{apigeecli,tyk} apis delete a"],
      changes_infrastructure: ["deck gateway {sync,apply}", "apigeecli apis undeploy"],
      stops_process: ["kong {stop,quit}"],
      harmless: ["deck gateway diff"],
    },
  ),
  "fastly akamai flarectl cli53 dnscontrol": service(
    { changes_infrastructure: "purge --all, ** activate|deactivate, compute publish, push, import --replace" },
    {
      destroys: ["{fastly,akamai} service delete", "flarectl dns delete"],
      changes_infrastructure: [
        "fastly purge --all",
        "fastly service-version {activate,deactivate}",
        "fastly compute {deploy,publish}",
        "dnscontrol push",
        "cli53 import --replace a",
      ],
    },
  ),
  nsupdate: {
    handle(launch) {
      if (/^\s*(?:update +)?del(?:ete)?\b/m.test(launch.stdin?.text ?? "")) launch.mark("destroys");
      else launch.mark("changes_infrastructure");
    },
    examples: { destroys: ["echo 'update delete a.example.com' | nsupdate"] },
  },
  // Feature flags
  "ldcli flipt unleash flagsmith growthbook statsig configcat": service(
    { changes_infrastructure: "features archive|disable, import --drop" },
    {
      destroys: ["{ldcli,unleash,flagsmith,growthbook,statsig,configcat} flags delete a"],
      changes_infrastructure: [
        "ldcli flags {archive,toggle-off,disable,kill} a",
        "unleash features {archive,disable} a",
        "flipt import --drop a",
      ],
    },
  ),
  // CI, registries, monitoring and identity
  "circleci travis bk drone woodpecker-cli tkn argo jenkins-cli gitlab-runner gitlab-ctl tea": service(
    { destroys: "unregister|cleanse", changes_infrastructure: "disable-job|shutdown|safe-shutdown" },
    {
      destroys: [
        "circleci context remove-secret a",
        "{travis,bk,drone,woodpecker-cli,tkn,argo,tea} secret rm a",
        "gitlab-runner unregister",
        "gitlab-ctl cleanse",
      ],
      changes_infrastructure: ["jenkins-cli {disable-job,shutdown,safe-shutdown}"],
    },
  ),
  "crane skopeo oras regctl jf jfrog": service(
    { publishes: "push" },
    { destroys: ["{crane,skopeo,oras,regctl} delete a", "{jf,jfrog} rt del a"], publishes: ["oras push a"] },
  ),
  "sentry-cli datadog-ci newrelic pd grafanactl influx auth0 okta kcadm.sh twilio databricks snow": service(
    {},
    {
      destroys: [
        "{sentry-cli,datadog-ci,newrelic,pd,grafanactl,influx,auth0,okta,kcadm.sh,twilio,databricks,snow} projects rm a",
      ],
    },
  ),
};
