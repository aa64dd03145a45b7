import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

/**
 * A scripted model on loopback that speaks the clients' four APIs. `play` takes a generator of tool calls, each
 * `{name, input}`. What a `yield` gives back is the client's next request, which ends with that call's result.
 */
export async function startModel() {
  let script = { next: async (_request) => ({ value: undefined, done: true }) };
  let count = 0;
  let failure: unknown;
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const api = APIS.find(({ path }) => path.test(request.url));
    if (!api) return void response.writeHead(404).end("{}");
    const asked = JSON.parse(body);
    // A request without tools is for a title or the like.
    const step = asked.tools?.length ? await script.next(api.lastTurn(asked)).catch(fail) : undefined;
    response.writeHead(200, { "content-type": "text/event-stream" });
    for (const event of api.events(step?.value, `call_${++count}`)) {
      response.write(`${event.type ? `event: ${event.type}\n` : ""}data: ${JSON.stringify(event)}\n\n`);
    }
    response.end(api.end);
  });
  const fail = (error) => {
    failure = error;
  };
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as { port: number }).port}`,
    /** Runs `drive`, which starts a client, and throws if the script failed or was not played to its end. */
    async play(steps, drive) {
      [script, failure] = [steps, undefined];
      const output = await drive();
      if (failure) throw failure;
      if (!(await steps.next("")).done) throw new Error(`the client stopped before the script's end:\n${output}`);
    },
    close: () => server.close().closeAllConnections(),
  };
}

const DONE = "The script has ended.";
const after = (turns, isOwn) => JSON.stringify(turns.slice(turns.findLastIndex(isOwn) + 1));

const APIS = [
  {
    path: /\/v1\/messages(\?|$)/,
    lastTurn: ({ messages }) => after(messages, ({ role }) => role === "assistant"),
    events: (call, id) => [
      {
        type: "message_start",
        message: { id, role: "assistant", model: "mock", content: [], usage: { input_tokens: 1, output_tokens: 1 } },
      },
      {
        type: "content_block_start",
        index: 0,
        content_block: call ? { type: "tool_use", id, name: call.name, input: {} } : { type: "text", text: "" },
      },
      {
        type: "content_block_delta",
        index: 0,
        delta: call
          ? { type: "input_json_delta", partial_json: JSON.stringify(call.input) }
          : { type: "text_delta", text: DONE },
      },
      { type: "content_block_stop", index: 0 },
      { type: "message_delta", delta: { stop_reason: call ? "tool_use" : "end_turn" }, usage: { output_tokens: 1 } },
      { type: "message_stop" },
    ],
  },
  {
    path: /\/responses$/,
    lastTurn: ({ input }) => after(input, ({ type }) => /_call$/.test(type)),
    events: (call, id) => [
      { type: "response.created", response: { id } },
      {
        type: "response.output_item.done",
        item: call
          ? { ...call, type: "function_call", call_id: id, input: undefined, arguments: JSON.stringify(call.input) }
          : { type: "message", role: "assistant", content: [{ type: "output_text", text: DONE }] },
      },
      { type: "response.completed", response: { id } },
    ],
  },
  {
    path: /:streamGenerateContent/,
    lastTurn: ({ contents }) => after(contents, ({ role }) => role === "model"),
    events: (call) => [
      {
        candidates: [
          {
            content: {
              role: "model",
              parts: [call ? { functionCall: { name: call.name, args: call.input } } : { text: DONE }],
            },
            finishReason: "STOP",
          },
        ],
      },
    ],
  },
  {
    path: /\/chat\/completions$/,
    lastTurn: ({ messages }) => after(messages, ({ role }) => role === "assistant"),
    events(call, id) {
      const asked = call && { name: call.name, arguments: JSON.stringify(call.input) };
      const delta = call ? { tool_calls: [{ index: 0, id, type: "function", function: asked }] } : { content: DONE };
      return [
        { id, choices: [{ index: 0, delta: { role: "assistant", ...delta } }] },
        { id, choices: [{ index: 0, delta: {}, finish_reason: call ? "tool_calls" : "stop" }] },
      ];
    },
    end: "data: [DONE]\n\n",
  },
] as { path: RegExp; lastTurn(request): string; events(call, id): Record<string, unknown>[]; end?: string }[];
