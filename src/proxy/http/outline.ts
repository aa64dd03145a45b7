import { JsonView } from "../json-view.ts";

/** What routing needs to know of one JSON-RPC message. */
export interface Outline {
  readonly view: JsonView;
  /** Absent from a response. */
  readonly method: string | undefined;
  /** Its id as a map key (see `keyOf`). Absent from a notification. */
  readonly key: string | undefined;
}

export type RequestOutline = Outline & { readonly method: string; readonly key: string };

/** One outline for a message, or one for each member of a batch. */
export function outlines(bytes: Buffer): Outline[] {
  const whole = JsonView.of(bytes);
  return (whole.isArray ? whole.items : [whole]).map((view) => ({
    view,
    method: view.at("method")?.string,
    key: keyOf(view.at("id")),
  }));
}

/**
 * A map key for an id or progress token. It is the same if the other side writes it back with other escapes, or
 * rounded.
 */
export function keyOf(id: JsonView | undefined): string | undefined {
  const value = id?.value;
  return value === undefined || value === null ? undefined : JSON.stringify(value);
}

export function isRequest(message: Outline): message is RequestOutline {
  return message.method !== undefined && message.key !== undefined;
}

export function idText({ view }: Outline): string {
  return view.at("id")?.text ?? "null";
}

export function metaOf({ view }: Outline, key: string): JsonView | undefined {
  return view.at("params", "_meta", key);
}

/** The key of the request that this message cancels, if it is a cancellation. */
export function cancelledKey({ method, view }: Outline): string | undefined {
  return method === "notifications/cancelled" ? keyOf(view.at("params", "requestId")) : undefined;
}

/** Makes a message fit a line of stdio or of an event stream, in place. In JSON a raw line break is only spacing. */
export function joinLinesInPlace(bytes: Buffer): Buffer {
  for (const lineBreak of [0x0a, 0x0d]) {
    for (let at = bytes.indexOf(lineBreak); at >= 0; at = bytes.indexOf(lineBreak, at)) bytes[at] = 0x20;
  }
  return bytes;
}
