import { messageOf } from "../../base/errors.ts";
import type { Deliver } from "./carrier.ts";
import type { Endpoint, EndpointRequest } from "./endpoint.ts";
import { accepted, BadResponse, eventsOf, isEventStream } from "./responses.ts";

const GREETING_MS = 10_000;

/** HTTP+SSE, as in 2024-11-05: every message from the server comes on one stream, which is also the session. */
export interface SseLink {
  post(request: EndpointRequest): Promise<void>;
  /** Gives the reason once the stream has ended. */
  readonly ended: Promise<string>;
  close(): void;
}

/** Opens the stream, or gives undefined if the server does not speak this transport. */
export async function openSse(endpoint: Endpoint, deliver: Deliver, signal: AbortSignal): Promise<SseLink | undefined> {
  const headers = { accept: "text/event-stream" };
  const stream = await endpoint.request({ method: "GET", headers, signal, isRepeatable: true });
  if (stream.status !== 200 || !isEventStream(stream)) return void stream.body.destroy();
  const events = eventsOf(stream);
  const timer = setTimeout(() => stream.body.destroy(), GREETING_MS);
  const greeting = await events.next().catch(() => undefined);
  clearTimeout(timer);
  if (greeting?.value?.type !== "endpoint") return void stream.body.destroy();
  const url = new URL(greeting.value.data.toString().trim(), endpoint.url);
  if (url.origin !== endpoint.url.origin) {
    stream.body.destroy();
    throw new BadResponse(`it wants its messages sent to another origin, ${url.origin}`);
  }
  const read = async (): Promise<string> => {
    for await (const { type, data } of events) if (type === "message") await deliver(data);
    return "it closed its event stream";
  };
  return {
    post: async (request) => void (await accepted(await endpoint.request({ ...request, url }))).body.resume(),
    ended: read().catch(messageOf),
    close: () => stream.body.destroy(),
  };
}
