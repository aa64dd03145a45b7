import { once } from "node:events";
import { request } from "node:http";
import { expect, test } from "vitest";
import { toolCall } from "../../support/http-messages.ts";
import { served, statelessClient } from "./support.ts";

const MB = 1 << 20;

test("large bodies that are read at once share a limit, which holds up no small one and ends with them", async () => {
  const { endpoint } = await served(["--no-auth"], {}, { NODE_OPTIONS: "--max-old-space-size=64" });
  const unfinished = Array.from({ length: 40 }, () => {
    const outgoing = request(endpoint, {
      method: "POST",
      agent: false,
      headers: { "content-type": "application/json" },
    });
    outgoing.on("error", () => {}).write(Buffer.alloc(2 * MB, " "));
    return outgoing;
  });
  const [refusal] = await Promise.any(unfinished.map((outgoing) => once(outgoing, "response")));
  expect([refusal.statusCode, refusal.headers["retry-after"]]).toEqual([503, "1"]);
  const client = statelessClient(endpoint);
  expect((await client.call(1, "echo")).result).toBeDefined();

  for (const outgoing of unfinished) outgoing.destroy();
  const postLarge = async () => {
    const body = toolCall(2, "refused", { text: "word ".repeat(MB / 2) });
    return client.post(body).then(({ status }) => status, String);
  };
  await expect.poll(postLarge).toBe(200);
  for (let count = 0; count < 8; count++) expect(await postLarge()).toBe(200);
});
