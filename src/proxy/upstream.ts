/** A tool server as a stream of JSON-RPC messages. A message is its exact bytes, without a line end. */
export interface Upstream {
  /** False asks the sender to wait for `drain`. */
  send(message: Buffer): boolean;
  /** Stops and restarts the `message` events, for a client that reads slowly. */
  pause(): void;
  resume(): void;
  /** Resolves once nothing of the server is left running. `urgent` leaves it no time to end by itself. */
  close(urgent?: boolean): Promise<void>;
}

export interface UpstreamEvents {
  message(message: Buffer): void;
  drain(): void;
  /** The server has ended or could not be started. It comes once, after the last message. */
  gone(reason: string, failed: boolean): void;
}

export type Connect = (events: UpstreamEvents) => Upstream;
