import type { JsonView } from "../json-view.ts";
import { cancelNotice, META } from "../message.ts";
import { splitStrayOutput, withoutByteOrderMark } from "../stray-output.ts";
import type { Connect, Upstream, UpstreamEvents } from "../upstream.ts";
import type { ServerWatcher } from "./offered.ts";
import { cancelledKey, idText, isRequest, metaOf, type Outline, outlines } from "./outline.ts";
import { Valve } from "./valve.ts";

export const UNSUPPORTED_VERSION = -32022;

interface OpenRequest {
  readonly events: UpstreamEvents;
  readonly method: string | undefined;
  readonly idText: string;
  readonly progressText: string | undefined;
  readonly wantsLogs: boolean;
}

/**
 * One server process for many stateless requests. Their ids and progress tokens may collide, so each is replaced by a
 * number that is never used again. No other byte changes.
 */
export class SharedServer {
  /** Back-pressure: shut while the server's input buffer is full. */
  readonly writable = new Valve();
  private readonly open = new Map<number, OpenRequest>();
  private readonly upstream: Upstream;
  /** The protocol versions that the server supports, once a client has asked for them. */
  private versions: readonly (string | undefined)[] | undefined;
  private count = 0;
  private isClosed = false;
  private lastActive = Date.now();

  constructor(connect: Connect, watcher: ServerWatcher) {
    this.upstream = connect({
      message: (line) => this.receive(withoutByteOrderMark(line), watcher),
      drain: () => this.writable.open(),
      gone: (reason, failed) => {
        if (!this.isClosed) watcher.gone(reason, failed);
        this.writable.open();
        const requests = [...this.open.values()];
        this.open.clear();
        for (const { events } of requests) events.gone(reason, failed);
      },
    });
  }

  get idleSince(): number | undefined {
    return this.open.size > 0 ? undefined : this.lastActive;
  }

  /** A connection for one message and its cancellation. It cannot be paused, as that would stall the others. */
  connect(events: UpstreamEvents): Upstream {
    const number = ++this.count;
    const send = (bytes: Buffer): boolean => {
      for (const message of outlines(bytes)) {
        if (isRequest(message)) this.forward(message, number, events);
        else if (cancelledKey(message) === undefined) this.write(bytes);
        else if (this.open.delete(number)) this.write(cancelNotice(String(number)));
      }
      return true;
    };
    const close = async (): Promise<void> => {
      this.lastActive = Date.now();
    };
    return { send, close, pause() {}, resume() {} };
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.upstream.close();
  }

  private receive(line: Buffer, watcher: ServerWatcher): void {
    const [message] = outlines(line);
    if (message && (message.method ?? message.key) !== undefined) this.route(message);
    else {
      const split = splitStrayOutput(line);
      watcher.stray(split?.stray ?? line);
      for (const recovered of split ? outlines(split.message) : []) this.route(recovered);
    }
  }

  private write(message: Buffer): void {
    if (!this.upstream.send(message)) this.writable.shut();
  }

  private forward(request: Outline, number: number, events: UpstreamEvents): void {
    const requested = metaOf(request, META.version)?.string;
    if (this.versions?.includes(requested) === false) {
      // A stdio server expects one client, and may check the version of its first request only. So we check the rest.
      const data = { supported: this.versions, requested };
      const error = JSON.stringify({ code: UNSUPPORTED_VERSION, message: "Unsupported protocol version", data });
      events.message(Buffer.from(`{"jsonrpc":"2.0","id":${idText(request)},"error":${error}}`));
      return;
    }
    const token = metaOf(request, "progressToken");
    const wantsLogs = metaOf(request, META.logLevel) !== undefined;
    this.open.set(number, {
      events,
      method: request.method,
      idText: idText(request),
      progressText: token?.text,
      wantsLogs,
    });
    this.write(request.view.replacing([request.view.at("id"), token].map((part) => [part, String(number)])));
  }

  private route(message: Outline): void {
    const { method, view } = message;
    if (method === undefined) {
      const id = view.at("id");
      if (this.open.get(Number(id?.value))?.method === "server/discover") {
        this.versions ??= view.at("result", "supportedVersions")?.items.map((version) => version.string);
      }
      this.restore(view, [id, view.at("result", "_meta", META.subscription)], "idText");
      this.open.delete(Number(id?.value));
    } else if (metaOf(message, META.subscription)) {
      this.restore(view, [metaOf(message, META.subscription)], "idText");
    } else if (method === "notifications/progress") {
      this.restore(view, [view.at("params", "progressToken")], "progressText");
    } else if (method === "notifications/cancelled") {
      // This is how a server on stdio ends a subscription.
      const number = Number(view.at("params", "requestId")?.value);
      const request = this.open.get(number);
      if (this.open.delete(number)) request?.events.gone("the server ended the request", false);
    } else if (!isRequest(message)) {
      // A log message does not name its request, so it is passed on only if exactly one request could be meant.
      const candidates = [...this.open.values()].filter(
        ({ wantsLogs }) => wantsLogs || method !== "notifications/message",
      );
      if (candidates.length === 1) candidates[0]?.events.message(view.bytes);
    }
  }

  /**
   * Puts the client's own id or progress token back in `parts`, which hold our number, and sends the message to that
   * client.
   */
  private restore(view: JsonView, parts: (JsonView | undefined)[], own: "idText" | "progressText"): void {
    const request = this.open.get(Number(parts[0]?.value));
    const text = request?.[own];
    if (request && text !== undefined) request.events.message(view.replacing(parts.map((part) => [part, text])));
  }
}
