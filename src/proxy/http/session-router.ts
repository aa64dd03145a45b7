import type { ServerResponse } from "node:http";
import { keyOf, metaOf, type Outline, type RequestOutline } from "./outline.ts";
import { Reply } from "./reply.ts";
import { SessionStream } from "./session-stream.ts";

/** A POST whose requests are not all answered. */
export interface Post {
  readonly stream: SessionStream;
  readonly requests: readonly RequestOutline[];
  readonly isBatch: boolean;
  state: "checked" | "held" | "running";
}

const MAX_ENDED_STREAMS = 16;
/** Notifications that belong to no request, and so go on the GET stream. */
const UNPROMPTED = /\/(list_changed|updated)$/;

/** Decides on which of a session's streams each message reaches the client. */
export class SessionRouter {
  /** The session's revision of the protocol, once it is agreed. */
  version = "";
  /** By the key of each open request. */
  readonly posts = new Map<string, Post>();
  private readonly progress = new Map<string, Post>();
  private readonly streams = new Map<number, SessionStream>();
  private readonly ended: number[] = [];
  private standalone: SessionStream | undefined;
  private streamCount = 0;

  /** `onBehind` is called with each response whose write buffer is full, because its client reads slowly. */
  constructor(private readonly onBehind: (response: ServerResponse) => void) {}

  expect(requests: readonly RequestOutline[], isBatch: boolean, response: ServerResponse): Post {
    const post: Post = { stream: this.newStream(), requests, isBatch, state: "checked" };
    post.stream.attach(new Reply(response));
    for (const request of requests) {
      this.posts.set(request.key, post);
      const token = progressKey(request);
      if (token !== undefined) this.progress.set(token, post);
    }
    return post;
  }

  /** Answers a GET. */
  listen(response: ServerResponse, lastEventId: string | undefined): void {
    const position = lastEventId === undefined ? undefined : SessionStream.position(lastEventId);
    const stream = position ? this.streams.get(position[0]) : this.standaloneStream();
    // 204 tells a client of event streams not to come back.
    if (!stream?.hasMoreAfter(position?.[1] ?? 0)) return void response.writeHead(204).end();
    const reply = new Reply(response);
    stream.attach(reply, position?.[1]);
    reply.open();
  }

  route(message: Outline, about?: Post): void {
    if (message.method !== undefined) this.send(about?.stream ?? this.streamFor(message), message.view.bytes);
    else if (message.key !== undefined) this.settle(message.key, message.view.bytes);
  }

  /** Ends a request with its response or, if it was cancelled, without one. */
  settle(key: string, response?: Buffer): void {
    const post = this.posts.get(key);
    if (!post) return;
    this.posts.delete(key);
    const { stream, requests } = post;
    const { reply } = stream;
    if (response && reply && !reply.isStreaming && !post.isBatch) reply.json(200, response);
    else if (response) this.send(stream, response);
    if (requests.some((request) => this.posts.get(request.key) === post)) return;
    for (const request of requests) this.progress.delete(progressKey(request) ?? "");
    if (!stream.isWorthKeeping) this.streams.delete(stream.id);
    else if (this.ended.push(stream.id) > MAX_ENDED_STREAMS) this.streams.delete(this.ended.shift() ?? 0);
    stream.end();
  }

  close(): void {
    for (const stream of this.streams.values()) stream.end();
    this.posts.clear();
  }

  /** Only a progress notification names its request. Other messages go on the stream of the newest running request. */
  private streamFor({ method = "", view }: Outline): SessionStream {
    const token = method === "notifications/progress" ? keyOf(view.at("params", "progressToken")) : undefined;
    const about = this.progress.get(token ?? "");
    if (about) return about.stream;
    if (UNPROMPTED.test(method) && this.standalone?.isConnected) return this.standalone;
    const running = [...this.posts.values()].findLast(({ state, stream }) => state === "running" && stream.isConnected);
    return running?.stream ?? this.standaloneStream();
  }

  private send(stream: SessionStream, message: Buffer): void {
    if (!stream.send(message) && stream.reply) this.onBehind(stream.reply.response);
  }

  private standaloneStream(): SessionStream {
    this.standalone ??= this.newStream();
    return this.standalone;
  }

  private newStream(): SessionStream {
    const stream = new SessionStream(++this.streamCount, this.version >= "2025-11-25");
    this.streams.set(stream.id, stream);
    return stream;
  }
}

function progressKey(request: RequestOutline): string | undefined {
  return keyOf(metaOf(request, "progressToken"));
}
