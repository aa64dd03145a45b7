// A stdio server that runs nothing. It appends each line that it gets to the file in its argument.
import { appendFileSync } from "node:fs";
import { createInterface } from "node:readline";

const SUBSCRIPTION = "io.modelcontextprotocol/subscriptionId";
const send = (message) => process.stdout.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
const notify = (method, params) => send({ method: `notifications/${method}`, params });
const answer = (id, value) =>
  send({ id, result: { resultType: "complete", content: [{ type: "text", text: JSON.stringify(value) }] } });

const parked = [];
const listeners = [];
let asker;

const TOOLS = {
  /** Answers only after a call to `release`. */
  park({ id, params }) {
    const progressToken = params._meta?.progressToken;
    if (progressToken !== undefined) notify("progress", { progressToken, progress: 1, message: params.arguments.mark });
    parked.push(() => answer(id, params.arguments));
  },
  release({ id }) {
    for (const finish of parked.splice(0)) finish();
    answer(id, {});
  },
  log({ id, params }) {
    notify("message", { level: "info", data: params.arguments.mark });
    answer(id, {});
  },
  ask({ id }) {
    asker = id;
    send({ id: "question", method: "sampling/createMessage", params: {} });
  },
  change({ id }) {
    if (listeners.length === 0) notify("tools/list_changed");
    for (const listener of listeners) notify("tools/list_changed", { _meta: { [SUBSCRIPTION]: listener } });
    answer(id, {});
  },
  flood({ id, params }) {
    for (let n = 0; n < params.arguments.count; n++)
      notify("message", { level: "info", data: `${n} ${"x".repeat(65_536)}` });
    answer(id, {});
  },
  chatter({ id, params }) {
    process.stdout.write("not JSON\n");
    process.stderr.write(`${params.arguments?.text ?? "on stderr"}\n`);
    answer(id, {});
  },
  mumble({ id, params }) {
    process.stdout.write(params.arguments.text);
    answer(id, {});
  },
  environment: ({ id }) => answer(id, Object.keys(process.env)),
  exit: () => process.exit(3),
};

const echo = ({ id, params }) => answer(id, { ...params.arguments, pid: process.pid });

function handle(message) {
  const { id, method, params } = message;
  if (method === undefined) answer(asker, message.result);
  else if (method === "tools/call") (TOOLS[params.name] ?? echo)(message);
  else if (method === "initialize")
    send({
      id,
      result: {
        protocolVersion: params.protocolVersion,
        capabilities: {},
        serverInfo: { name: "scripted", version: "1" },
      },
    });
  else if (method === "subscriptions/listen") {
    listeners.push(id);
    notify("subscriptions/acknowledged", { _meta: { [SUBSCRIPTION]: id } });
  } else if (id !== undefined) send({ id, error: { code: -32601, message: "Method not found" } });
}

for await (const line of createInterface({ input: process.stdin })) {
  appendFileSync(process.argv[2], `${line}\n`);
  for (const message of [JSON.parse(line)].flat()) handle(message);
}
