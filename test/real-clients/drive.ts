// Takes one client through the scenarios whose names have the given words. run.ts starts this in isolation.
import assert from "node:assert/strict";
import { networkInterfaces } from "node:os";
import { REAL_CLIENTS } from "./clients.ts";
import { startModel } from "./model.ts";
import { SCENARIOS } from "./scenarios.ts";
import { scratchHome } from "./scratch.ts";

assert.deepEqual([Object.keys(networkInterfaces()), process.getuid() === 0], [["lo"], false], "it is not isolated");

const [name, folder, ...words] = process.argv.slice(2);
const client = REAL_CLIENTS.find((one) => one.name === name);
const model = await startModel();
for (const { title, applies = () => true, play } of SCENARIOS) {
  if (!applies(client) || !words.every((word) => title.includes(word))) continue;
  const box = scratchHome(client, folder, model.url);
  const setUp = async (...options) => {
    await box.guard("init", "--yes", "--client", name, ...options);
    await client.afterInit?.(box);
  };
  try {
    await play({ client, box, model, setUp });
    console.log(`ok      ${name}: ${title}`);
  } catch (error) {
    console.log(`FAILED  ${name}: ${title}\n${error.stack}`);
    process.exitCode = 1;
  }
  await box.remove();
}
model.close();
