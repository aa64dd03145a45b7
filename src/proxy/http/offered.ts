import type { Connect, Upstream, UpstreamEvents } from "../upstream.ts";
import type { HeaderValues } from "./mirrored-headers.ts";

/** Connects for one message. `onStatus` is for a server that fails with an HTTP status of its own. */
export type ConnectOnce = (events: UpstreamEvents, onStatus: (status: number) => void) => Upstream;

/** A server that the gateway offers. */
export interface OfferedServer {
  readonly name: string;
  readonly connect: Connect;
  /** It runs on another machine. */
  readonly isElsewhere?: boolean;
  /** Present for remote servers. A connection to one starts no process, so each stateless request gets its own. */
  readonly connectOnce?: (paramHeaders: HeaderValues) => ConnectOnce;
}

/** Receives the events that belong to no request: the server's end, and its stray output. */
export interface ServerWatcher {
  gone(reason: string, failed: boolean): void;
  /** Output that is not JSON-RPC. */
  stray(line: Buffer): void;
}
