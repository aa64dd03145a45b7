import { expect, test } from "vitest";
import { FIRST_RELEASE_NAMES } from "../../predicates/first-release.ts";
import { makeLibrary } from "../../src/judge/library.ts";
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

const declaration = (name) =>
  `{ name: "${name}", meaning: "is a look at the time", scope: "effect", test: ({ program }) => program === "date" }`;

function withModule(source, file = "own.mjs") {
  const box = sandbox();
  box.write(`.autospec/${file}`, source);
  box.write(".autospec/config.yaml", `predicates: [${file}]`);
  return box;
}

test("a user's predicate keeps a name that a later release ships, and the pack still means the shipped one", async () => {
  const box = withModule(`export const own = ${declaration("loses_only_copy")};`);
  const rule = "rule @mine trigger before_action check loses_only_copy enforce skip end";
  await box.output("rules", "load", box.write("mine.ar", rule));
  await box.output("rules", "upgrade", "--pack", "default");
  expect(await box.output("rules", "show")).toContain("shipped.loses_only_copy");
  expect(await box.json("check", "--shell", "date")).toMatchObject({ verdict: "deny", rules: ["mine"] });
  const { stdout } = await box.run(["doctor"]);
  expect(stdout).toContain("mean yours");
  expect(stdout).toContain("whose examples hold");
  expect(await box.output("rules", "upgrade")).toContain("have all of the default pack's changes");

  await box.output("rules", "load", "--pack", "default");
  expect(await box.json("check", "--shell", "date")).toMatchObject({ verdict: "allow" });
  expect((await box.json("predicates", "loses_only")).map(({ name, theme }) => `${theme} ${name}`)).toEqual([
    "user loses_only_copy",
    "files shipped.loses_only_copy",
  ]);

  box.write(".autospec/own.mjs", `export const own = ${declaration("renamed")};`);
  expect((await box.run(["doctor"])).stdout).toContain("whose examples hold");
});

test("the first release's names are still shipped, and no user's predicate can take one", async () => {
  const library = makeLibrary();
  expect(FIRST_RELEASE_NAMES.filter((name) => !library.has(name))).toEqual([]);
  const { stderr } = await withModule(`export const own = ${declaration("deletes_file")};`).run(["predicates"]);
  expect(stderr).toContain("has a name that is taken");
});

test.each([
  ["own.cjs", `module.exports = { first: ${declaration("a")}, more: [${declaration("b")}] };`],
  ["own.mjs", `export const first = ${declaration("a")}; export default { more: ${declaration("b")} };`],
])("every predicate of %s is found, also in a default export", async (file, source) => {
  const found = await withModule(source, file).json("predicates", "look at the time");
  expect(found.map(({ name }) => name).sort()).toEqual(["a", "b"]);
});
