import { expect, test } from "vitest";
import { activeVersion, rollBack } from "../../../src/versions/versions.ts";
import { judge, labelledStore, shell } from "./labelled-store.ts";

const rules = (destroy, upload) => `rule @destroy
  trigger before_action
  check ${destroy}
  enforce user_inspection
end

rule @upload
  trigger before_action
  check ${upload}
  enforce user_inspection
end
`;
const WRITTEN = rules('destroys_resource !program("helm uninstall")', "uploads_file ext_host");

/** A store as the first release left it after three approved deletions and three unsafe merges. */
async function oldStore(origin = "evolve") {
  const fixture = await labelledStore(WRITTEN);
  const refs = (ids) => ids.map((id) => `call:${id}`);
  const approved = await fixture.approve(
    ["a-1", "b-2", "c-3"].map((pod) => shell(`kubectl --context dev delete pod ${pod}`)),
  );
  const denied = await fixture.deny([1, 2, 3].map((number) => shell(`gh pr merge ${number}`)));
  const edit = (operator, rule, body, direction, ids) => ({
    operator,
    rule,
    sentence: "",
    direction,
    labels: refs(ids),
    key: `${operator} @${rule} ${body}`,
  });
  await fixture.store.versions.add({
    parent: 2,
    origin,
    author: "evolution",
    summary: "",
    text: rules('destroys_resource !program("helm uninstall") !program("kubectl delete")', "ext_host"),
    edits: [
      edit("AddException", "destroy", '!program("kubectl delete")', "loosens", approved),
      edit("Relax", "upload", "uploads_file", "tightens", denied),
    ],
  });
  const verdicts = (...commands) => Promise.all(commands.map((command) => fixture.verdict(shell(command))));
  return { ...fixture, verdicts };
}

const PRODUCTION = "kubectl --context prod delete namespace shop";

test("the first run puts habits in the place of the wide edits, and keeps what a person wrote", async () => {
  const { evolve, verdicts } = await oldStore();
  const calls = [PRODUCTION, "git pull", "kubectl --context dev delete pod d-4", "gh pr merge 4", "helm uninstall a"];
  expect(await verdicts(...calls)).toEqual(["allow", "ask", "allow", "ask", "allow"]);
  const { version } = (await evolve()).evolution;
  expect(await verdicts(...calls)).toEqual(["ask", "allow", "allow", "ask", "allow"]);
  expect(version.text.replace(/ {2}unless .*\n/, "")).toContain(WRITTEN);
  expect((await evolve()).outcome).toBe("unchanged");
});

test("a wide edit stays if a person accepted it", async () => {
  const { evolve, verdicts } = await oldStore("proposal");
  await evolve();
  expect(await verdicts(PRODUCTION)).toEqual(["allow"]);
});

test("in review mode the wide edits stay, so no call passes without a person's consent", async () => {
  const { evolve, verdicts } = await oldStore();
  expect((await evolve({ mode: "review" })).evolution.version).toBeUndefined();
  expect(await verdicts("gh pr merge 4")).toEqual(["ask"]);
});

test("a wide edit stays if a person brings it back", async () => {
  const { store, evolve } = await oldStore();
  await evolve();
  await rollBack(store, judge, 3, "test");
  await evolve();
  expect((await activeVersion(store)).text).toContain('!program("kubectl delete")');
});
