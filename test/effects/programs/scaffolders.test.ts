import { expect, onTestFinished, test } from "vitest";
import { makeProject } from "../loss/project.ts";

test.each([
  ["an empty folder", undefined, {}, "allow"],
  ["committed files", { "README.md": "Shop" }, {}, "allow"],
  ["notes that git does not have", { "README.md": "Shop" }, { "docs/plan.md": "Plan" }, "ask"],
])("a scaffolder that overwrites %s", async (_, committed, written, verdict) => {
  const project = makeProject(committed);
  onTestFinished(project.remove);
  project.write(written);
  const judged = (await project.session())("npm create vite . -- --overwrite");
  expect(judged.verdict, judged.told).toBe(verdict);
});
