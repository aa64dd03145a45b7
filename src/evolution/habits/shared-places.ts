import { getDomain, parse } from "tldts";
import type { Place } from "../../base/call.ts";
import { isAgentSettingsPath } from "../../effects/client-files.ts";
import { isCredentialPath, isStartupPath } from "../../effects/sensitive-paths.ts";
import { wordSet } from "../../effects/word-list.ts";

/** Places that many things or many people share. What was approved in one says nothing about its neighbours. */

const SHARED_FOLDER = new RegExp(
  `^(?:${[
    "~?",
    "(?:[a-z]:)?(?:/[^/]+)?",
    "(?:[a-z]:|/var|/mnt/[a-z])?/(?:home|users|volumes|media|mnt)/[^/]+",
    "/(?:usr|private)(?:/local)?(?:/[^/]+)?",
    "/var/(?:lib|db|run|spool|opt)",
    "/etc/(?:ssh|ssl|pam\\.d|sudoers\\.d|cron[^/]*|systemd(?:/[^/]+)?|profile\\.d)",
    "~/\\.(?:config|ssh|gnupg|aws|kube|docker|local(?:/[^/]+)?)",
    "~/(?:library|appdata)(?:/[^/]+)?",
  ].join("|")})$`,
  "i",
);

/** Folders that hold all of a person's work or papers. */
const ROOMY_FOLDER =
  /^~\/(?:documents|desktop|downloads|pictures|photos|movies|videos|music|dropbox|onedrive[^/]*|code|src|source|dev|git|github|repos?|projects?|work|workspaces?)$/i;

export function isSharedFolder(folder: string): boolean {
  return SHARED_FOLDER.test(folder);
}

export function isRoomyFolder(folder: string): boolean {
  return ROOMY_FOLDER.test(folder);
}

const SOME_PLACE: Place = { workspace: [], cwd: "/", home: "/home/user", guardPaths: [] };

/** Files that are approved one by one: keys, and what runs at start-up or sets an agent up. */
export function isOneOfAKind(value: string): boolean {
  const absolute = value.replace(/^~/, SOME_PLACE.home);
  const path = { typed: value, absolute, real: absolute };
  return [isCredentialPath, isStartupPath, isAgentSettingsPath].some((is) => is(path, SOME_PLACE));
}

/** Services that give each customer a host name, and that the Public Suffix List does not cover in full. */
const TENANT_DOMAINS = wordSet(`amazonaws.com atlassian.net atlassian.com auth0.com azure.com azurecr.io backblazeb2.com
  bamboohr.com box.com cloudflarestorage.com databricks.com digitaloceanspaces.com force.com freshdesk.com
  githubusercontent.com gitlab.io googleapis.com googleusercontent.com grafana.net jfrog.io linodeobjects.com loca.lt
  m.pipedream.net monday.com mongodb.net neon.tech nip.io office.com okta.com pipedream.net pkg.dev salesforce.com
  sentry.io service-now.com sharepoint.com slack.com snowflakecomputing.com sslip.io substack.com supabase.co
  tumblr.com upstash.io visualstudio.com wasabisys.com webhook.site windows.net wordpress.com zendesk.com zoom.us`);

/** Tells `acme.org` from the end of `backup@daily.service` or `logo@2x.png`. */
export function isDomain(name: string): boolean {
  return parse(name).isIcann === true || /\.(?:example|test|invalid|internal|local|lan|corp)$/i.test(name);
}

/** The domain whose owner also owns this host's siblings, if there is one. */
export function ownDomainOf(host: string): string | undefined {
  const domain = getDomain(host, { allowPrivateDomains: true });
  return domain === null || domain === host || TENANT_DOMAINS.has(getDomain(host) ?? "") ? undefined : domain;
}

/** Hosts where the start of the path says whose a thing is. */
const TENANTS_BY_PATH =
  wordSet(`amazonaws.com bitbucket.org codeberg.org discord.com discordapp.com docker.io dropbox.com
  dropboxusercontent.com ghcr.io gitea.com github.com githubusercontent.com gitlab.com google.com googleapis.com hf.co
  huggingface.co jsdelivr.net make.com npmjs.org pastebin.com pypi.org quay.io slack.com sourceforge.net sr.ht
  telegram.org unpkg.com webhook.site zapier.com azure.com deno.land ntfy.sh`);

/** Parts of a path that come before the owner's name. */
const BEFORE_OWNER =
  /^(?:|api|v\d+\w*|repos|orgs|users|projects|services|webhooks|hooks|catch|raw|gh|npm|x|d|b|file|upload|storage|datasets|spaces|models)$/;

/** Whether paths that start with `root` on this host may belong to anyone. */
export function isSharedRoute(host: string, root: string): boolean {
  const domain = getDomain(host) ?? "";
  // A bucket's own host name already says whose it is.
  const namesTenant = /^[^.]+\.(?:s3[.-]|storage\.)/.test(host);
  return TENANTS_BY_PATH.has(domain) && !namesTenant && root.split("/").every((name) => BEFORE_OWNER.test(name));
}

const PUBLIC_MAIL =
  /^(?:gmail|googlemail|outlook|hotmail|live|msn|yahoo|ymail|icloud|me|mac|aol|proton|protonmail|pm|gmx|web|mail|yandex|zoho|fastmail|hey|qq|163|126|naver|tutanota|tuta|comcast|orange|free|t-online|mailinator)\.[a-z.]{2,6}$/;

export function isPublicMail(domain: string): boolean {
  return PUBLIC_MAIL.test(domain);
}
