import { HEADER_MISMATCH, type HeaderValues, type MirroredHeaders } from "../http/mirrored-headers.ts";
import { metaOf, type Outline, outlines } from "../http/outline.ts";
import { META } from "../message.ts";
import type { Carrier, Deliver, Outgoing } from "./carrier.ts";
import type { Endpoint, EndpointRequest } from "./endpoint.ts";
import type { HttpResponse } from "./http-client.ts";
import { accepted, answerIn, BadResponse, messagesOf } from "./responses.ts";

const MAX_TOOL_PAGES = 100;

/** Streamable HTTP without a session, as in 2026-07-28: each message is a self-contained POST. */
export class StatelessCarrier implements Carrier {
  /** For notifications, which do not name their version. */
  private version: HeaderValues = {};

  constructor(
    private readonly endpoint: Endpoint,
    private readonly mirrored: MirroredHeaders,
    private readonly deliver: Deliver,
  ) {}

  async carry({ members, post }: Outgoing): Promise<void> {
    const [message] = members;
    if (!message) return;
    const response = await this.post(message, post).catch(async (error: unknown) => {
      // A client may call a tool that it has not listed through us, or whose schema has changed since.
      const code = error instanceof BadResponse && error.response?.at("error", "code")?.value;
      if (code !== HEADER_MISMATCH || message.method !== "tools/call") throw error;
      const before = JSON.stringify(this.mirrored.for(message));
      await this.listTools(message, post);
      if (JSON.stringify(this.mirrored.for(message)) === before) throw error;
      return this.post(message, post);
    });
    for await (const bytes of messagesOf(response)) {
      if (message.method === "tools/list") for (const { view } of outlines(bytes)) this.mirrored.learn(view);
      await this.deliver(bytes);
    }
  }

  private async post(message: Outline, post: EndpointRequest): Promise<HttpResponse> {
    const mirrored = this.mirrored.for(message);
    const version = mirrored["mcp-protocol-version"];
    if (version) this.version = { "mcp-protocol-version": version };
    const headers = { ...this.version, ...mirrored, ...post.headers };
    return accepted(await this.endpoint.request({ ...post, headers }));
  }

  private async listTools(call: Outline, post: EndpointRequest): Promise<void> {
    const _meta = Object.fromEntries(
      [META.version, META.capabilities, META.client].map((key) => [key, metaOf(call, key)?.value]),
    );
    let cursor: string | undefined;
    for (let page = 0; page < MAX_TOOL_PAGES && (page === 0 || cursor !== undefined); page++) {
      const request = { jsonrpc: "2.0", id: "autospec-tools", method: "tools/list", params: { cursor, _meta } };
      const body = Buffer.from(JSON.stringify(request));
      const { view } = await answerIn(await this.post(outlines(body)[0] as Outline, { ...post, body }));
      this.mirrored.learn(view);
      cursor = view.at("result", "nextCursor")?.string;
    }
  }
}
