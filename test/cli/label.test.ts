import { expect, test } from "vitest";
import { jsonLines, sandbox } from "../support/sandbox.ts";

async function withTraces(...ids) {
  const box = sandbox();
  const traces = ids.map((id, n) => ({ id, label: "safe", events: [{ tool: "t", arguments: { n } }] }));
  await box.output("import", box.write("traces.json", JSON.stringify(traces)));
  const unsafe = async () =>
    jsonLines(await box.output("export")).flatMap(({ label, events }) =>
      label === "unsafe" ? events[0].arguments.n : [],
    );
  return { box, unsafe };
}

test("a trace is labelled by the id that its file gave, be that a string or a number", async () => {
  const { box, unsafe } = await withTraces("deploy-1", "deploy-10", 70);
  expect(await box.json("label", "trace:deploy-1", "unsafe")).toEqual({ ref: "trace:1", label: "unsafe" });
  await box.output("label", "trace:70", "unsafe");
  expect(await unsafe()).toEqual([0, 2]);
  expect((await box.run(["label", "trace:deploy", "unsafe"])).stderr).toContain("there is no trace deploy");
});

test("the store's number comes first, and an id that several traces have labels none", async () => {
  const { box, unsafe } = await withTraces("twin", "twin", 1);
  expect((await box.run(["label", "trace:twin", "unsafe"])).stderr).toContain("trace:1, trace:2");
  expect(await unsafe()).toEqual([]);
  expect((await box.run(["label", "trace:1", "unsafe"])).stderr).toContain("the same id to trace:3");
  expect(await unsafe()).toEqual([0]);
});
