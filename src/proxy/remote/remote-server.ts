import { visible } from "../../base/visible.ts";
import { type HeaderValues, MirroredHeaders } from "../http/mirrored-headers.ts";
import type { Connect } from "../upstream.ts";
import { type Failure, type Remote, RemoteConnection } from "./connection.ts";
import { basicCredentials, expandHeaders, serverUrl } from "./headers.ts";
import { SignIn } from "./sign-in.ts";

export interface RemoteOptions {
  /** This and the headers' values may hold `${NAME}`, which is taken from the environment. */
  readonly url: string;
  readonly headers?: HeaderValues;
  /** The guard's folder, where `autospec login` keeps its tokens. */
  readonly home: string;
}

/** A server that is reached over HTTP, in any revision of the protocol. Throws `InputError`. */
export function remoteServer(options: RemoteOptions): Connect {
  const remote = findRemote(options);
  // Many clients show a server's stderr, but not the errors that it answers with.
  const onFailure = ({ cause, isAnswer }: Failure): void => {
    if (!isAnswer) process.stderr.write(`autospec: ${visible(cause)}\n`);
  };
  return (events) => new RemoteConnection(remote, events, { onFailure });
}

export function findRemote(options: RemoteOptions): Remote {
  const url = serverUrl(options.url);
  const headers = { ...basicCredentials(url), ...expandHeaders(options.headers ?? {}) };
  const signIn = "authorization" in headers ? undefined : new SignIn(options.home, url);
  return { address: { url, headers, signIn }, mirrored: new MirroredHeaders() };
}
