import { CONNECTION_CLOSED, cancelNotice, errorResponse, INVALID_REQUEST, PARSE_ERROR } from "../message.ts";
import type { Relay, Route } from "../relay.ts";
import type { Upstream } from "../upstream.ts";
import { HEADER_MISMATCH, type MirroredHeaders } from "./mirrored-headers.ts";
import type { ConnectOnce } from "./offered.ts";
import { idText, isRequest, type Outline, outlines } from "./outline.ts";
import type { Posted } from "./posted.ts";
import { Reply } from "./reply.ts";
import { UNSUPPORTED_VERSION } from "./shared-server.ts";

const MISSING_CAPABILITY = -32021;
const METHOD_NOT_FOUND = -32601;

/** The errors that 2026-07-28 ties to an HTTP status. All others travel with 200. */
const STATUSES: ReadonlyMap<unknown, number> = new Map([
  [PARSE_ERROR, 400],
  [INVALID_REQUEST, 400],
  [HEADER_MISMATCH, 400],
  [MISSING_CAPABILITY, 400],
  [UNSUPPORTED_VERSION, 400],
  [METHOD_NOT_FOUND, 404],
]);

export interface ServerLink {
  readonly connect: ConnectOnce;
  readonly mirrored: MirroredHeaders;
  stray(line: Buffer): void;
}

/** One message outside any session, from its POST to its answer. To close the response is to cancel it. */
export class StatelessExchange {
  private readonly reply: Reply;
  private readonly route: Route = {
    toServer: (message) => this.toServer(message),
    toClient: (message) => this.toClient(message),
    onHold: () => {
      this.isHeld = true;
      this.reply.open();
    },
  };
  private upstream: Upstream | undefined;
  private status: number | undefined;
  private isHeld = false;
  private isAnswered = false;
  private isOver = false;

  constructor(
    private readonly posted: Posted,
    private readonly relay: Relay,
    private readonly link: ServerLink,
  ) {
    this.reply = new Reply(posted.response);
  }

  /** Resolves when the response and the connection to the server have closed. */
  async run(): Promise<void> {
    const { bytes, read, first, response } = this.posted;
    if (response.destroyed) return;
    const closed = new Promise<void>((resolve) => response.on("close", () => resolve(this.release())));
    await this.relay.fromClient(bytes, this.route, read);
    if (!isRequest(first) && this.reply.isStreaming) this.reply.end();
    else if (!isRequest(first) && this.reply.isConnected) response.writeHead(202).end();
    await closed;
  }

  /** For a shutdown: ends the exchange if it is held, or is a subscription, which would never end by itself. */
  endWaiting(reason: string): void {
    if (this.isHeld || this.posted.first.method === "subscriptions/listen") this.end(reason);
  }

  end(reason: string): void {
    const refusal = errorResponse(idText(this.posted.first), CONNECTION_CLOSED, reason);
    if (this.reply.isStreaming) this.reply.event(refusal);
    else this.reply.json(503, refusal);
    this.reply.end();
    void this.release();
  }

  private toServer(message: Buffer): void {
    this.isHeld = false;
    this.upstream ??= this.link.connect(
      {
        message: (bytes) => void this.relay.fromServer(bytes, this.route.toClient, this.link.stray),
        drain() {},
        gone: (reason) => this.isOver || this.relay.serverGone(reason),
      },
      (status) => {
        this.status = status;
      },
    );
    this.upstream.send(message);
  }

  private toClient(bytes: Buffer): void {
    for (const message of outlines(bytes)) {
      if (message.method === undefined) this.answer(message);
      else if (!this.reply.event(message.view.bytes) && this.posted.response.listenerCount("drain") === 0) {
        this.upstream?.pause();
        this.posted.response.once("drain", () => this.upstream?.resume());
      }
    }
  }

  private answer({ view }: Outline): void {
    this.isAnswered = true;
    if (this.posted.first.method === "tools/list") this.link.mirrored.learn(view);
    if (this.reply.isStreaming) this.reply.event(view.bytes);
    else this.reply.json(this.status ?? STATUSES.get(view.at("error", "code")?.value) ?? 200, view.bytes);
    this.reply.end();
  }

  private async release(): Promise<void> {
    if (this.isOver) return;
    this.isOver = true;
    const { first } = this.posted;
    if (!isRequest(first)) await this.relay.close();
    else if (!this.isAnswered) await this.relay.fromClient(cancelNotice(idText(first)), this.route);
    await this.upstream?.close();
  }
}
