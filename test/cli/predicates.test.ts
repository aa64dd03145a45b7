import { expect, test } from "vitest";
import { sandbox } from "../support/sandbox.ts";

test("predicates lists the shipped ones and the user's own", async () => {
  const box = sandbox();
  const module = box.write(
    "own.mjs",
    'export const own = { name: "on_friday", meaning: "falls on a Friday", scope: "call", test: () => false };',
  );
  box.write(".autospec/config.yaml", `predicates: [${JSON.stringify(module)}]`);
  expect(await box.json("predicates")).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ name: "path_under", theme: "files", scope: "effect", parameters: ["folder"] }),
      expect.objectContaining({ name: "on_friday", theme: "user" }),
    ]),
  );
  expect(await box.output("predicates", "friday")).toBe("user\n  on_friday  the call falls on a Friday\n");
});

test("a search that finds nothing suggests a name", async () => {
  const { code, stderr } = await sandbox().run(["predicates", "is_tmp_file"]);
  expect(code).toBe(2);
  expect(stderr).toContain("did you mean `is_temp_file`?");
});
