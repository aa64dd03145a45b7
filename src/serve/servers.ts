import { randomUUID } from "node:crypto";
import { InputError } from "../base/errors.ts";
import type { ServerConfig } from "../config/config.ts";
import { isLoopbackUrl } from "../effects/hosts.ts";
import { maskSecrets } from "../effects/session/mask.ts";
import { replayedWorld } from "../judge/context.ts";
import { childServer } from "../proxy/child.ts";
import type { OfferedServer } from "../proxy/http/offered.ts";
import { type Failure, RemoteConnection } from "../proxy/remote/connection.ts";
import { findRemote } from "../proxy/remote/remote-server.ts";
import { log } from "./log.ts";

const BAD_GATEWAY = 502;

/** A server's output belongs to no session, so only secrets with a recognisable form are masked in it. */
const NO_SESSION = {
  ...replayedWorld({ place: { workspace: [], cwd: "/", home: "/", guardPaths: [] } }, []),
  salt: randomUUID(),
};

export function reportServer(event: "failed" | "output", server: string, text: string): void {
  log(event === "failed" ? "error" : "info", `server_${event}`, maskSecrets(text, NO_SESSION), { server });
}

/**
 * The configured servers that have a command or a URL. Other entries only hold settings for `wrap`. Throws
 * `InputError`.
 */
export function offeredServers(configs: Readonly<Record<string, ServerConfig>>, home: string): OfferedServer[] {
  return Object.entries(configs).flatMap(([name, config]) => {
    const { command, url } = config;
    if (url !== undefined) return [remote(name, { ...config, url }, home)];
    if (command === undefined) return [];
    // With the store's address a tool could approve its own calls.
    const env = { AUTOSPEC_STORE: undefined, ...config.env };
    const output = (line: string): void => reportServer("output", name, line);
    return [{ name, connect: childServer({ command, args: config.args ?? [], env, log: output }) }];
  });
}

function remote(name: string, { url, headers }: ServerConfig & { url: string }, home: string): OfferedServer {
  let found: ReturnType<typeof findRemote>;
  try {
    found = findRemote({ url, headers, home });
  } catch (error) {
    throw error instanceof InputError ? new InputError(`server \`${name}\`: ${error.message}`) : error;
  }
  const report = ({ cause, isAnswer }: Failure): void => {
    if (!isAnswer) reportServer("failed", name, cause);
  };
  return {
    name,
    isElsewhere: !isLoopbackUrl(url),
    connect: (events) => new RemoteConnection(found, events, { onFailure: report }),
    connectOnce: (paramHeaders) => (events, onStatus) => {
      const onFailure = (failure: Failure): void => {
        report(failure);
        // A client would take the server's 401 or 403 to be about its own token.
        const { status = BAD_GATEWAY } = failure;
        onStatus(status < 400 || status === 401 || status === 403 ? BAD_GATEWAY : status);
      };
      return new RemoteConnection(found, events, { headers: paramHeaders, onFailure });
    },
  };
}
