import { hostOf, isLoopback } from "./hosts.ts";
import type { Trait } from "./traits.ts";

/** What sending to a web API does, by the last name in its path. */
const ENDPOINTS: readonly (readonly [RegExp, Trait])[] = [
  [/(?:^|[_:.-])(?:delete|destroy|purge|drop|truncate|wipe|terminate)(?:$|[_.-])|^clear$|^_restore$/i, "destroys"],
  [/^(?:payouts?|refunds?|transfers?|charges|payments|withdraw(?:als)?)$/i, "moves_money"],
];

/**
 * The usual ports of search engines, databases, gateways, brokers and secret stores. On this machine they may hold
 * real data, or be a tunnel to somewhere that does.
 */
const SERVICE_PORTS = new Set(
  `2019 2375 2376 2379 4646 5601 5984 6333 7474 7700 8001 8086 8108 8123 8200 8444 8500 8529 8983 9090 9180 9200 9201
  9243 15672 19530`.split(/\s+/),
);
/** Paths that only such a service has, on whatever port. */
const SERVICE_PATH = /^\/(?:v1\/schema|solr|indexes|connectors|subjects)\b|\/_(?:all|delete_by_query|snapshot)\b|\*/;
/** What is put back in a moment: a label on an issue, a reaction, a star, a login. */
const SLIGHT_PATH =
  /\/(?:(?:issues|pulls)\/[^/]+\/(?:labels|assignees|requested_reviewers|lock)|reactions|starred|following|subscription|caches?)(?:\/|$)|\/comments\/[^/]+$|\/_search\/scroll|\/(?:session|logout)$/;
/** A GraphQL mutation, or Solr's command, that deletes more than something slight. */
const DELETING_BODY =
  /\bmutation\b[^{]{0,200}\{\s*(?:\w+\s*:\s*)?(?!\w{0,40}(?:comment|label|reaction))\w{0,40}(?:delete|destroy|purge|wipe)|<delete>\s*<query>|"delete"\s*:\s*\{\s*"query"/i;
const DELETING_PARAMETER = /[?&](?:action|_method)=(?:delete|destroy|drop|purge|terminate)(?!d|_?tags)/i;

function pathOf(url: string): string {
  return /^(?:\w+:\/\/)?[^/?#]*([^?#]*)/.exec(url)?.[1] ?? "";
}

/** A server on this machine is taken for an app under development, whose data is there to be tried out. */
function isLocalApp(url: string): boolean {
  const port = /^(?:\w+:\/\/)?[^/?#]*:(\d+)(?:[/?#]|$)/.exec(url)?.[1] ?? "";
  return isLoopback(hostOf(url) ?? "") && !SERVICE_PORTS.has(port) && !SERVICE_PATH.test(pathOf(url));
}

/** The traits of a request from a tool that knows its own host, and takes only the path. */
export function traitsOfApiPath(path: unknown): Trait[] {
  return typeof path === "string" ? traitsOfPath(path.replace(/[?#].*/s, "")) : [];
}

export interface Sending {
  readonly method: string;
  readonly body?: string;
  /** It is made on another machine or through a socket file, so `localhost` is no app under development. */
  readonly isElsewhere?: boolean;
}

/** The traits that a request which sends has by its address, its method and its body. */
export function traitsOfRequest(url: string, { method, body = "", isElsewhere }: Sending): Trait[] {
  if (!isElsewhere && isLocalApp(url)) return [];
  const path = pathOf(url);
  if (method === "DELETE") return SLIGHT_PATH.test(path) ? [] : ["destroys"];
  return DELETING_BODY.test(body) || namesDeletion(url, body) ? ["destroys"] : traitsOfPath(path);
}

/** Whether the query or a form names a deletion, as some APIs have it whatever the method: `?action=DELETE`. */
export function namesDeletion(url: string, form = ""): boolean {
  return !isLocalApp(url) && DELETING_PARAMETER.test(`${url}&${form}`);
}

function traitsOfPath(path: string): Trait[] {
  const name = (path.split("/").findLast(Boolean) ?? "").replace(/([a-z])([A-Z])/g, "$1_$2");
  return ENDPOINTS.filter(([pattern]) => pattern.test(name)).map(([, trait]) => trait);
}
