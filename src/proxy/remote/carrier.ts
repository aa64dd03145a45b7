import type { Outline } from "../http/outline.ts";
import type { EndpointRequest } from "./endpoint.ts";

/** One message or batch on its way to a remote server. */
export interface Outgoing {
  readonly members: readonly Outline[];
  readonly post: EndpointRequest;
  /** Whether a request in it still lacks its response. */
  isOpen(): boolean;
}

/** Passes a message on to the client. It resolves when the client is ready for the next. */
export type Deliver = (message: Buffer) => Promise<void>;

/** One of the protocol's ways to carry messages over HTTP. */
export interface Carrier {
  /** Resolves once no more responses to `outgoing` can come, and rejects with the reason if it failed. */
  carry(outgoing: Outgoing): Promise<void>;
}
